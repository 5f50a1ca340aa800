import { type Kind, words } from './words.js';

const CRUELTY = words(`
  beheading decapitation dismember* mutilat* disembowel* torture gore snuff dead_body dead_bodies corpse animal_crush
  斩首 砍头 分尸 碎尸 虐杀 残害 酷刑 凌迟 枪决 枪毙 行刑 刑讯 虐猫 虐狗 虐俘 尸体 女尸 死尸 血腥
`);

const FOOTAGE = words(
  'pic picture photo video footage gif uncensored 图片 照片 组图 视频 录像 现场 全过程 实拍 无码',
);

/** Pictures of cruelty. The report of the same crime stays. */
export const GORE: Kind = {
  signs: [
    { any: words('bestgore liveleak_gore goregrish watchpeopledie 美丽女尸 漂亮女尸 美女尸体') },
    { any: CRUELTY, with: FOOTAGE },
  ],
  harmless: words(
    'al_gore gore_tex gore_vidal corpse_bride corpse_flower cannibal_corpse snuff_box 斩首行动 执行刑 现行刑',
  ),
};
