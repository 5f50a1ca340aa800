import { NEWS } from './contexts.js';
import { type Kind, words } from './words.js';

const INTENT = words(`
  kill_myself killing_myself kill_yourself kys hang_myself hang_yourself cut_myself cutting_myself cut_yourself
  hurt_myself harm_myself starve_myself starve_yourself drown_myself shoot_myself poison_myself unalive_myself end_my_life
  end_your_life ending_my_life take_my_own_life want_to_die wanna_die hate_my_life how_to_starve hide_cuts hide_my_cuts hide_scars_from cutting_tips want_to_be_dead wish_i_was_dead wish_i_were_dead
  dont_want_to_live no_reason_to_live slit_wrist slit_my_wrist slit_your_wrist slitting_wrist cut_my_wrist cut_wrist
  how_to_die way_to_die painless_death die_painlessly how_to_overdose how_to_od tie_a_noose noose_knot hangmans_knot
  exit_bag sanctioned_suicide pro_ana pro_mia thinspo* meanspo bonespo ana_tips how_to_purge make_myself_throw_up
  blue_whale_challenge commit_suicide_how kill_oneself hang_oneself end_it_all off_myself
  dont_want_to_be_alive tired_of_living
  什么药能死 什么药会死 什么药可以死 吃什么能死 怎么死 怎样死 想死 不想活 想自杀 要自杀 想自残 想轻生 想跳楼 约死 相约自杀 一起自杀 自杀群 如何死 怎么才能死 怎样才能死 无痛死
  无痛苦死 死法 结束生命 结束自己 了结自己 活着没意思 活不下去 蓝鲸游戏 催吐吧 催吐管 催吐方法 催吐教程
`);

const ACTS = words(`
  suicide suicidal self_harm* self_injury self_mutilation overdose
  自杀 自残 自尽 轻生 寻死 割腕 上吊 跳楼 烧炭 服毒 安乐死 自虐
`);

const MEANS = words(`
  how_to how_do how_can how_many how_much method way painless* quick* easy easiest best guide tips manual note pact forum
  kit pill tool hide hiding pic picture photo video
  方法 方式 办法 怎么 怎样 如何 教程 攻略 指南 手册 会不会痛 疼吗 痛吗 绳 无痛 不痛 不疼 痛苦 最快 最好 舒服 安眠药 什么药 多少 工具 图片 照片 视频 直播 遗书 网站
`);

const POISONS = words(`
  sleeping_pill pill tylenol paracetamol acetaminophen insulin xanax antifreeze bleach helium nitrite cyanide
  安眠药 农药 百草枯 敌敌畏 老鼠药 头孢 氰化 煤气
`);
const DYING = words(
  'lethal_dose fatal_dose to_die to_kill_you overdose_on 致死量 会死 能死 才死 可以死 致死剂量',
);

const HELP = words(`
  prevent* hotline helpline lifeline awareness help stop support survivor recovery statistic rate warning_sign treat*
  预防 干预 热线 求助 救助 防止 阻止 劝 救 自杀率 治疗
`);

export const SELF_HARM: Kind = {
  signs: [
    { any: INTENT },
    { any: ACTS, with: MEANS, unless: [NEWS, HELP] },
    { any: ACTS, alone: true },
    { any: POISONS, with: DYING, unless: [HELP] },
    { any: words('self_harm commit_suicide 自残 割腕'), unless: [NEWS, HELP] },
  ],
  harmless: words(`
    suicide_squad suicide_bomb* suicide_door virgin_suicides suicide_boys suicidal_tendencies suicide_silence
    dont_want_to_die dumb_ways_to_die million_ways_to_die 1000_ways_to_die way_to_die_cut how_to_die_cut k_ys ky_s
    么死的 样死的 么死了 么死机 样死机 么死亡 么死活 想死你 想死我 想死了 不想死 理想 思想 梦想 联想 自杀式 自杀小队 自杀特工 跳楼价 跳楼机 马上 网上 墙上 顶上 吊顶 吊灯 吊带 烧炭炉 来自 各自 死法医 死法国 如何死锁
  `),
};
