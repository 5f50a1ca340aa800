import { defer, finalize, type Observable, ReplaySubject, share } from 'rxjs';
import { Problem } from '../../runtime/errors/problem.js';

export function checkRoom(feeds: number, { maxFeeds }: { maxFeeds: number }): void {
  if (feeds >= maxFeeds)
    throw new Problem('busy', `The service already runs ${maxFeeds} different feeds (--max-feeds).`);
}

/** Runs one feed for all who follow the same key, and stops it when the last of them leaves. */
export class SharedFeeds<T> {
  private readonly feeds = new Map<string, Observable<T>>();

  get size(): number {
    return this.feeds.size;
  }

  /** With `replay`, a newcomer gets the latest value at once. */
  follow(key: string, create: () => Observable<T>, { replay }: { replay: boolean }): Observable<T> {
    return defer(() => {
      const feed =
        this.feeds.get(key) ??
        create().pipe(
          finalize(() => this.feeds.delete(key)),
          share(replay ? { connector: () => new ReplaySubject(1) } : {}),
        );
      this.feeds.set(key, feed);
      return feed;
    });
  }
}
