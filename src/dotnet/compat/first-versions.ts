// Written by "npm run docs" from @mdn/browser-compat-data 8.1.9.
import type { Feature } from '../../model/browsers.js';

/** The first version of each browser that has a feature; null if none has. */
export const firstVersions: Record<Feature, Record<string, string | null>> = {
  "webassembly": {"chrome":"57","chrome_android":"57","edge":"16","firefox":"52","firefox_android":"52","ie":null,"opera":"44","opera_android":"43","safari":"11","safari_ios":"11","samsunginternet_android":"7.0","webview_android":"57"},
  "bulk-memory": {"chrome":"75","chrome_android":"75","edge":"79","firefox":"79","firefox_android":"79","ie":null,"opera":"62","opera_android":"54","safari":"15.1","safari_ios":"15.1","samsunginternet_android":"11.0","webview_android":"75"},
  "simd": {"chrome":"91","chrome_android":"91","edge":"91","firefox":"89","firefox_android":"89","ie":null,"opera":"77","opera_android":"64","safari":"16.4","safari_ios":"16.4","samsunginternet_android":"16.0","webview_android":"91"},
  "exceptions": {"chrome":"95","chrome_android":"95","edge":"95","firefox":"100","firefox_android":"100","ie":null,"opera":"81","opera_android":"67","safari":"15.2","safari_ios":"15.2","samsunginternet_android":"17.0","webview_android":"95"},
  "exnref": {"chrome":"137","chrome_android":"137","edge":"137","firefox":"131","firefox_android":"131","ie":null,"opera":"121","opera_android":"90","safari":"18.4","safari_ios":"18.4","samsunginternet_android":"30.0","webview_android":"137"},
  "threads": {"chrome":"74","chrome_android":"88","edge":"79","firefox":"79","firefox_android":"79","ie":null,"opera":"62","opera_android":"63","safari":"15.2","safari_ios":"15.2","samsunginternet_android":"15.0","webview_android":null},
  "import-map": {"chrome":"89","chrome_android":"89","edge":"89","firefox":"108","firefox_android":"108","ie":null,"opera":"75","opera_android":"63","safari":"16.4","safari_ios":"16.4","samsunginternet_android":"15.0","webview_android":"89"},
  "dynamic-import": {"chrome":"63","chrome_android":"63","edge":"79","firefox":"67","firefox_android":"67","ie":null,"opera":"50","opera_android":"46","safari":"11.1","safari_ios":"11.3","samsunginternet_android":"8.0","webview_android":"63"},
  "import-meta": {"chrome":"64","chrome_android":"64","edge":"79","firefox":"62","firefox_android":"62","ie":null,"opera":"51","opera_android":"47","safari":"11.1","safari_ios":"12","samsunginternet_android":"9.0","webview_android":"64"},
  "optional-chaining": {"chrome":"80","chrome_android":"80","edge":"80","firefox":"74","firefox_android":"79","ie":null,"opera":"67","opera_android":"57","safari":"13.1","safari_ios":"13.4","samsunginternet_android":"13.0","webview_android":"80"},
  "nullish-coalescing": {"chrome":"80","chrome_android":"80","edge":"80","firefox":"72","firefox_android":"79","ie":null,"opera":"67","opera_android":"57","safari":"13.1","safari_ios":"13.4","samsunginternet_android":"13.0","webview_android":"80"},
  "logical-assignment": {"chrome":"85","chrome_android":"85","edge":"85","firefox":"79","firefox_android":"79","ie":null,"opera":"71","opera_android":"60","safari":"14","safari_ios":"14","samsunginternet_android":"14.0","webview_android":"85"},
  "bigint": {"chrome":"67","chrome_android":"67","edge":"79","firefox":"68","firefox_android":"68","ie":null,"opera":"54","opera_android":"48","safari":"14","safari_ios":"14","samsunginternet_android":"9.0","webview_android":"67"},
  "class-fields": {"chrome":"72","chrome_android":"72","edge":"79","firefox":"69","firefox_android":"79","ie":null,"opera":"60","opera_android":"51","safari":"14","safari_ios":"14","samsunginternet_android":"11.0","webview_android":"72"},
  "static-fields": {"chrome":"72","chrome_android":"72","edge":"79","firefox":"75","firefox_android":"79","ie":null,"opera":"60","opera_android":"51","safari":"14.1","safari_ios":"14.5","samsunginternet_android":"11.0","webview_android":"72"},
  "private-fields": {"chrome":"74","chrome_android":"74","edge":"79","firefox":"90","firefox_android":"90","ie":null,"opera":"62","opera_android":"53","safari":"14.1","safari_ios":"14.5","samsunginternet_android":"11.0","webview_android":"74"},
  "private-methods": {"chrome":"84","chrome_android":"84","edge":"84","firefox":"90","firefox_android":"90","ie":null,"opera":"70","opera_android":"60","safari":"15","safari_ios":"15","samsunginternet_android":"14.0","webview_android":"84"},
  "static-blocks": {"chrome":"94","chrome_android":"94","edge":"94","firefox":"93","firefox_android":"93","ie":null,"opera":"80","opera_android":"66","safari":"16.4","safari_ios":"16.4","samsunginternet_android":"17.0","webview_android":"94"},
  "top-level-await": {"chrome":"89","chrome_android":"89","edge":"89","firefox":"89","firefox_android":"89","ie":null,"opera":"75","opera_android":"63","safari":"15","safari_ios":"15","samsunginternet_android":"15.0","webview_android":"89"},
  "lookbehind": {"chrome":"62","chrome_android":"62","edge":"79","firefox":"78","firefox_android":"79","ie":null,"opera":"49","opera_android":"46","safari":"16.4","safari_ios":"16.4","samsunginternet_android":"8.0","webview_android":"62"},
};
