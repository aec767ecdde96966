// What published apps weigh, for estimates of what a setting would save. All were read from our own builds.

/** The framework of an app with routing, JSON and a sign-in, once it is trimmed. Untrimmed, it has 15 to 22 MB. */
export const TRIMMED_FRAMEWORK = { bytes: 3_400_000, files: 40 };
export const UNTRIMMED_FROM_BYTES = 10_000_000;

/** An ICU shard, as a share of all ICU data. */
export const SHARD_SHARE = 0.42;

/** The runtime as it comes in the runtime pack, by release. */
const STOCK_RUNTIME_BYTES: Record<string, number | undefined> = {
  8: 2_921_000,
  9: 2_979_000,
  10: 3_002_000,
  11: 3_151_000,
};

/** Patch releases differ by far less than a relink changes. */
export function isStockRuntime(release: string | null, bytes: number): boolean {
  const stock = STOCK_RUNTIME_BYTES[release ?? ''];
  return stock !== undefined && Math.abs(bytes / stock - 1) < 0.01;
}

/** What is left of the runtime's download. Relinking gains much only if it can drop the ICU code. */
export const RUNTIME_SHARE = { relinked: 0.97, relinkedInvariant: 0.5, withoutTimeZones: 0.93 };

/** What gzip leaves of the framework's larger assemblies. From .NET 3.2 to 10, trimmed or not, it is 0.36 to 0.40. */
export const FRAMEWORK_GZIP_SHARE = 0.39;
