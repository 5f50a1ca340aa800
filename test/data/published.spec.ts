import type { HotItem } from '../../src/client/index.js';
import { runCli, tempDir } from '../support/cli.js';
import { startService } from '../support/service.js';
import { realLog } from './real-logs.js';

it("keeps the Sogou log's porn site from strangers, and queues it", async () => {
  const store = ['--data', tempDir()];
  await runCli(['import', realLog('sogou-2008.gbk.txt'), '--encoding', 'gbk', ...store]);
  const service = await startService(store);
  try {
    const keywords = async (path: string, headers?: Record<string, string>): Promise<string[]> =>
      (await service.get(`${path}?at=latest&limit=50`, headers)).items.map(({ keyword }: HotItem) => keyword);
    const [whole, top, hot] = [
      await keywords('/top10'),
      await keywords('/top10', {}),
      await keywords('/hot', {}),
    ];
    const site = whole.find((keyword) => keyword.includes('xiao77'))!;
    expect(await keywords('/admin/review')).toContain(site);
    for (const shown of [top, hot]) {
      expect(shown).toContain('汶川地震原因');
      expect(shown).not.toContain(site);
    }
  } finally {
    await service.stop();
  }
});
