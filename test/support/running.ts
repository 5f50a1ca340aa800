const running: { stop(): Promise<unknown> }[] = [];

/** Stops a server or a service after the test, the latest first. */
export async function started<T extends { stop(): Promise<unknown> }>(starting: Promise<T>) {
  running.unshift(await starting);
  return starting;
}

afterEach(async () => {
  for (const each of running.splice(0)) await each.stop();
});
