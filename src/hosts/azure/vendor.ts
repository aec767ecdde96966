import { noteOnRoles, type Vendor } from '../config/vendor.js';
import { azureHost, rolesForPage } from './model.js';
import { AZURE_CONFIG, readAzureConfig } from './read.js';
import { excludeSnippet, writeAzureConfig } from './write.js';

export const azureVendor: Vendor = {
  configNames: [AZURE_CONFIG],
  hasSiteWideFallback: true,
  model(site, base, fileNamed, remarks) {
    const config = readAzureConfig(fileNamed(AZURE_CONFIG), remarks);
    return [azureHost(site, config, base), ...noteOnRoles(rolesForPage(config, base))];
  },
  writers: () => ({ [AZURE_CONFIG]: writeAzureConfig }),
  guardSnippet: excludeSnippet,
};
