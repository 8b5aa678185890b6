/** `npm start` passes on a Ctrl-C that this process has had already, so a repeated signal must not end it early. */
export function stopSignal(): { stopRequested: Promise<undefined>; requestStop(): void } {
  let requestStop = () => {};
  const stopRequested = new Promise<undefined>((resolve) => {
    requestStop = () => resolve(undefined);
  });
  process.on('SIGTERM', requestStop).on('SIGINT', requestStop);
  return { stopRequested, requestStop };
}
