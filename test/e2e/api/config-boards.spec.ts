import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiClient, expectProblem, type Json, keywordsOf } from '../../support/api-client.js';
import { runCli, tempDir } from '../../support/cli.js';
import { startService } from '../../support/service.js';

test('a process that lacks the config shows strangers only the boards that the store knows to be public', async () => {
  const data = tempDir();
  const importWith = async (keyword: string, shopsArePrivate: boolean) => {
    const log = join(tempDir(), 'search.json');
    writeFileSync(log, `${JSON.stringify({ keyword, shop: 'north', coupon: 'FREE100' })}\n`);
    const boards = {
      words: { field: 'keyword' },
      coupons: { field: 'coupon' },
      shops: { field: 'shop', private: shopsArePrivate },
    };
    expect((await runCli(['import', log, '--data', data, '--boards', JSON.stringify(boards)])).status).toBe(
      0,
    );
  };
  await importWith('tea', false);
  const service = await startService(['--data', data, '--role', 'api']);
  try {
    const stranger = new ApiClient(service.url, {});
    const listed = async () => (await stranger.get('/boards')).json.boards.map(({ name }: Json) => name);
    expect(await listed()).toEqual(['keywords', 'shops', 'words']);
    expectProblem(await stranger.get('/boards/coupons/top'), 401, 'unauthorized');
    expect(keywordsOf(await service.get('/boards/coupons/top'))).toEqual(['FREE100']);
    expect([
      keywordsOf(await service.get('/boards/words/top')),
      keywordsOf(await service.get('/boards/words/top', {})),
    ]).toEqual([['tea'], []]);
    const feed = await stranger.live('/live?board=shops');
    expect(keywordsOf(await feed.until())).toEqual(['north']);

    await importWith('coffee', true);
    expect(await feed.failure()).toMatchObject({ code: 'unauthorized' });
    feed.close();
    expect(await listed()).toEqual(['keywords', 'words']);
    expectProblem(await stranger.get('/boards/shops/top'), 401, 'unauthorized');
  } finally {
    await service.stop();
  }
});
