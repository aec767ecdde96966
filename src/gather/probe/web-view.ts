// This code is sent into the page as source text, so it can use nothing from outside but its arguments.
import type { Hooks } from './hooks.js';

export interface WebViewEvents {
  /** Blazor's script has asked the app for its components. */
  onStarted(): void;
  /** The app has a root component, so a render or an exception is sure to follow. */
  onRootComponent(): void;
  onRendered(): void;
  /** After an unhandled exception the app answers nothing more. */
  onStopped(): void;
}

/** Listens to the messages between a Hybrid app and its page. */
export function watchWebView({ onSet, around }: Hooks, events: WebViewEvents): void {
  const partsOf = (message: unknown, ...names: string[]): unknown[] =>
    typeof message === 'string' && names.some((name) => message.startsWith(`__bwv:["${name}"`))
      ? (JSON.parse(message.slice('__bwv:'.length)) as unknown[])
      : [];

  function onSent(message: unknown): void {
    const [name, , error] = partsOf(message, 'AttachPage', 'OnRenderCompleted');
    if (name === 'AttachPage') events.onStarted();
    else if (name && !error) events.onRendered();
  }

  function onReceived(message: unknown): void {
    const [name] = partsOf(message, 'AttachToDocument', 'NotifyUnhandledException');
    if (name === 'AttachToDocument') events.onRootComponent();
    else if (name) events.onStopped();
  }

  // WebView2 replaces window.external before the page runs. Android adds the members after the load.
  onSet(window, 'external', (external) => {
    onSet(external, 'sendMessage', (send) => around(send, (call, [message]) => (onSent(message), call())));
    onSet(external, 'receiveMessage', (receive) =>
      around(receive, (call, args) => {
        args[0] = around(args[0], (listen, [message]) => (onReceived(message), listen()));
        return call();
      }),
    );
    return external;
  });
}
