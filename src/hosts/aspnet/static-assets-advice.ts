/** Deleting the compressed files, which mends other hosts, makes MapStaticAssets send an empty answer. */
export const editBeforePublishing = (name: string): string =>
  `Change ${name} in the project, and publish again. MapStaticAssets answers from a list of sizes and compressed files that the publish wrote, so neither edit a deployed file nor delete its .br and .gz.`;

export const DONE_BY_STATIC_ASSETS =
  'MapStaticAssets() sees to this in a published app, and not under "dotnet run". Check the publish folder. If that passes, look for a proxy that changes the headers.';
