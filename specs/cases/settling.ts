// What a visit waits for after the first render, and what it does not.
import { expect } from 'bootlens/playwright';
import { delayed, neverAnswered, on, replyWith, setHeaders } from '../../fixtures/faults.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import { findingOf } from '../expectations.js';
import { inPage, OF_THE_APP, onSample, onTeam, startingItself } from './edits.js';

const withScript = (script) => inPage('</body>', `<script>${script}</script></body>`);
const urlsIn = ({ deployment }) => deployment.visits[0].requests.map(({ url }) => url.split('?')[0]);

export default [
  {
    when: 'a script of the page has a beacon, a long poll and a socket',
    // A wait for any of them would end in a note.
    findings: [],
    among: OF_THE_APP,
    holds({ deployment }) {
      const { requests, boot } = deployment.visits[0];
      expect(requests.find(({ url }) => url.endsWith('/track'))).toMatchObject({ endMs: null });
      expect(requests.filter(({ fromDotnet }) => fromDotnet).map(({ url }) => url.split('/').pop())).toEqual([
        'features',
        'orders',
      ]);
      expect(boot.settledMs).toBeGreaterThan(0);
    },
    async make({ deployed, api }) {
      const stats = await api([neverAnswered(/./)]);
      const script = `navigator.sendBeacon('${stats.url}beacon'); new EventSource('${stats.url}events'); new WebSocket('${stats.url.replace('http', 'ws')}');
    const real = fetch; window.fetch = (...args) => real(...args);
    onload = () => { const get = AuthenticationService.getUser; AuthenticationService.getUser = () => (fetch('${stats.url}track'), get()); }`;
      return deployed({ siteFaults: [withScript(script)] });
    },
  },
  {
    when: 'Program.cs calls one path five times, and the last answer is slow',
    passes: true,
    holds: ({ deployment }) => expect(deployment.visits[0].boot.readyMs).toBeGreaterThan(6000),
    make({ deployed }) {
      let calls = 0;
      const slowOnce = on(/^graphql/, (reply, asked) => (++calls === 5 ? delayed(/./, 6000)(reply, asked) : undefined));
      return deployed({ faults: [slowOnce], settings: { Startup: { Calls: 'graphql '.repeat(5) } } });
    },
  },
  {
    when: 'a call before the first render is never answered',
    first: 'boot/failed timeout',
    message: /still waiting for GET \S+\/features/,
    options: { timeout: '12s' },
    make: onTeam({ faults: [neverAnswered(/^features/)] }),
  },
  {
    when: 'the silent sign-in fails',
    passes: true,
    holds: (result) => expect(urlsIn(result)).toContainEqual(expect.stringMatching(/\/orders$/)),
    make: onTeam({ faults: [replyWith(/openid-configuration/, 500)] }),
  },
  {
    when: 'the sign-in leaves for a host out of reach',
    passes: true,
    holds: (result) => expect(urlsIn(result)).toContain('https://login.invalid/authorize'),
    options: { entryRoute: 'authentication/login' },
    make: onTeam({
      faults: [
        on(
          /openid-configuration/,
          (reply) => void (reply.body = '{"issuer":"x","authorization_endpoint":"https://login.invalid/authorize"}'),
        ),
      ],
      siteFaults: [withScript('AuthenticationService.getUser = async () => null')],
    }),
  },
  // The samples of the older releases fetch a library with HttpClient when a script asks them to.
  ['3.2', '5', '6', '7'].map((release) => ({
    when: `on .NET ${release}, HttpClient and a script each make a request`,
    warnings: ['api/failed status'],
    holds: ({ deployment }) =>
      expect(deployment.visits[0].requests.filter(({ fromDotnet }) => fromDotnet)).toMatchObject([
        { url: `${deployment.url}api/library`, status: 503 },
      ]),
    make: onSample(release, [
      startingItself(`<script>Blazor.start().then(() => (fetch('api/script'),
        DotNet.invokeMethodAsync('Piral.Blazor.Core', 'LoadComponentsFromLibrary', location.href + 'api/library').catch(() => 0)))</script>`),
      (reply, asked) =>
        asked.request.url === '/api/library' ? ((reply.status = 503), delayed(/./, 2500)(reply, asked)) : undefined,
    ]),
  })),
  {
    when: 'a header names the environment on .NET 10, and a route has no page',
    finding: 'boot/environment header-ignored',
    says: '<WasmApplicationEnvironmentName>Staging</WasmApplicationEnvironmentName>',
    uncovers: ['boot/not-found no-route'],
    holdsAfter(result) {
      expect(findingOf(result, 'boot/not-found').message).toContain('/nowhere shows "We have no such page (404)."');
      expect(result.deployment.app.environment).toBe('Staging');
    },
    options: { routes: ['about', 'nowhere'] },
    cure: async ({ served, api }, fix) =>
      served(
        ['team-trimmed', 10, fix ? 2 : 1],
        [withTeamSettings((await api()).url), setHeaders(/^_framework/, { 'blazor-environment': 'Staging' })],
      ),
  },
];
