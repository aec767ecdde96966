import { isBlazorScript, isLoaderUrl } from './names.js';

export interface StackFrame {
  url: string;
  functionName: string;
}

const isWasmFrame = ({ url, functionName }: StackFrame): boolean =>
  /^wasm:|\.wasm(\?|$)/.test(url) || /^\$func\d+$/.test(functionName);

const isInteropFrame = ({ url, functionName }: StackFrame): boolean =>
  isBlazorScript(url) || /invokeJSFromDotNet$/i.test(functionName);

/**
 * Whether .NET code made a request, from its call stack with the innermost frame first. HttpClient calls fetch() from
 * WebAssembly through the runtime's script. A page script that .NET has called is reached through Blazor's interop.
 */
export function isDotnetCall(frames: StackFrame[]): boolean {
  const wasmAt = frames.findIndex(isWasmFrame);
  const [glue, wasm] = [frames[wasmAt - 1], frames[wasmAt]];
  if (!glue || !wasm || frames.slice(0, wasmAt).some(isInteropFrame)) return false;
  // A bundler renames the runtime's script, and leaves "dotnet" in the binary's name.
  return isLoaderUrl(glue.url) || /dotnet[^/]*$/.test(wasm.url);
}
