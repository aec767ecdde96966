// Blazor Hybrid, on the real WebViewManager and blazor.webview.js. Only the web view around them is imitated.
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { expectOnlyError } from '../expectations.js';
import { editOnDisk, removeFiles } from './edits.js';

const without = (path) => (root) => rmSync(join(root, path));
const faults = [
  {
    name: 'a _content style is missing',
    spoil: without('_content/Editor/editor.css'),
    error: 'assets/missing own',
    text: /editor\.css/,
  },
  {
    name: 'a _content script is missing',
    spoil: without('_content/Editor/editor.js'),
    error: 'assets/missing own',
    text: /editor\.js/,
  },
  {
    name: 'an initializer is missing',
    spoil: (root) => removeFiles(join(root, '_content/Editor'), /\.lib\.module\.js/),
    error: 'assets/initializer missing',
    text: /Editor.*\.lib\.module\.js/,
  },
  {
    name: 'blazor.modules.json is missing',
    spoil: without('_framework/blazor.modules.json'),
    error: 'hybrid/start module-list',
    text: /404/,
  },
  {
    name: 'blazor.webview.js is asked for in the wrong place',
    spoil: (root) => editOnDisk(root, 'index.html', (page) => page.replace('_framework/', 'js/')),
    error: 'hybrid/start script-missing',
    text: /404/,
  },
  { name: 'the host page is missing', spoil: without('index.html'), error: 'hybrid/start host-page', text: /404/ },
  {
    name: 'nothing starts Blazor',
    spoil: (root) =>
      editOnDisk(root, 'index.html', (page) => page.replace('webview.js"', 'webview.js" autostart="false"')),
    error: 'hybrid/start never-started',
    text: /never asked/,
  },
  {
    name: 'the root selector matches nothing',
    mistake: 'wrong-selector',
    error: 'boot/known-error root-element-missing',
    text: /#root/,
  },
  {
    name: 'a service is not registered',
    mistake: 'no-service',
    error: 'boot/known-error service-not-registered',
    text: /Notes\.Notebook/,
  },
  { name: 'a component throws', mistake: 'throws', error: 'boot/failed first-render', text: /The notebook is locked/ },
  { name: 'there is no root component', mistake: 'no-root', error: 'hybrid/start no-root-component', text: /got none/ },
];

const looking = ({ name, spoil, mistake, error, text }, { reload, likeMauiOnWindows }) => ({
  when: `${reload ? 'after a reload' : 'with no reload'}${likeMauiOnWindows ? ' in MAUI' : ''}, ${name}`,
  live: !reload && !likeMauiOnWindows && error === 'assets/initializer missing',
  first: error,
  holds: (_, finding) => expect(JSON.stringify(finding)).toMatch(text),
  async make({ copied, webView, check }) {
    const root = await copied('hybrid');
    spoil?.(root);
    return check([], { attach: await webView({ root, mistake, likeMauiOnWindows }), settle: '5s', reload });
  },
});

export default [
  faults.map((fault) => [looking(fault, { reload: true }), looking(fault, { reload: false })]),
  // MAUI on Windows gives no 404 for a missing file.
  faults
    .filter(({ name }) => /missing|wrong place/.test(name))
    .map((fault) => ({ ...fault, text: fault.text.source === '404' ? /ERR_ADDRESS_UNREACHABLE/ : fault.text }))
    .map((fault) => [true, false].map((reload) => looking(fault, { reload, likeMauiOnWindows: true }))),
  {
    when: 'the page lacks the root element',
    first: 'boot/known-error root-element-missing',
    holdsAfter: ({ run }) => expect(run.findings).toEqual([]),
    async cure({ copied, webView, check }, fix) {
      const root = await copied('hybrid');
      if (fix) editOnDisk(root, 'index.html', (html) => html.replace('<body>', `<body>${fix.snippet}`));
      return check([], { attach: await webView({ root, mistake: 'wrong-selector' }), settle: '5s' });
    },
  },
  {
    when: 'the app is started as on Android',
    findings: [],
    async make({ copied, webView, check }) {
      const root = await copied('hybrid');
      editOnDisk(root, 'index.html', (html) => html.replace('webview.js"', 'webview.js" autostart="false"'));
      return check([], { attach: await webView({ root, likeAndroid: true }) });
    },
  },
  {
    when: 'the first start has failed, and a reload works',
    first: 'hybrid/start before-reload',
    async make({ copied, webView, check }) {
      const root = await copied('hybrid');
      const list = join(root, '_framework/blazor.modules.json');
      renameSync(list, `${list}.away`);
      const attach = await webView({ root });
      expectOnlyError(await check([], { attach, reload: false }), 'hybrid/start module-list');
      renameSync(`${list}.away`, list);
      return check([], { attach });
    },
  },
  {
    when: 'the wwwroot is checked as a site',
    first: 'hybrid/start no-web-view',
    make: ({ copied }) => copied('hybrid'),
  },
];
