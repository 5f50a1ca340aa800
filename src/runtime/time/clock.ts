/** Milliseconds since the epoch. Passed in, so that tests set the time instead of sleeping. */
export type Clock = () => number;
