import { PROCEEDINGS } from './contexts.js';
import { type Kind, words } from './words.js';

const SLURS = words(`
  nigger* nigga niggaz n1gger n1gga nigg3r sandnigger jigaboo porch_monkey jungle_bunny darkie darky pickaninny coon
  kike heeb hymie yid spic wetback beaner chink ching_chong gook zipperhead slant_eye jap paki raghead towelhead
  camel_jockey wop dago polack gyppo pikey abo injun squaw faggot* fag f4ggot dyke tranny trannies poofter retard retarded
  libtard mongoloid spaz cunt* twat asshole* arsehole bitch bitches motherfuck* cocksuck* dickhead white_trash
  heil_hitler sieg_heil gas_the_jews
  黑鬼 尼哥 支那 东亚病夫滚 小日本 日本鬼子滚 日本狗 倭猪 高丽棒子 韩国棒子 死棒子 印度阿三 红头阿三 白皮猪 黄皮猪 洋垃圾滚 绿绿 穆畜 回回狗 台巴子 港灿
  死基佬 死人妖 死变态 娘炮 死娘炮 傻逼 傻b 傻屄 傻比 煞笔 沙比 傻叉 傻屌 二逼 装逼犯 贱人 贱货 贱逼 贱婢 婊子 绿茶婊 臭婊 母狗女 杂种 狗杂种 狗日的 狗娘养 王八蛋
  脑残 弱智 智障儿 操你 草你妈 艹你 日你妈 干你娘 去你妈 你妈逼 你妈的 他妈的 妈了个 草泥马 尼玛逼 死全家 nmsl cnmb
`);

const GROUPS = words(`
  jew jewish_people muslim black_people blacks white_people whites asians mexican arab indians africans chinese_people gypsies
  immigrant refugee gays gay_people lesbians trans_people women disabled_people
  黑人 白人 犹太人 穆斯林 回民 印度人 日本人 韩国人 中国人 河南人 东北人 新疆人 上海人 外地人 农村人 同性恋 残疾人 女人 棒子 阿三 鬼子
`);

const HATRED = words(`
  i_hate kill_all death_to exterminate dirty filthy subhuman vermin scum evil stupid inferior are_animals
  are_ugly are_trash are_a_disease should_die must_die deserve_to_die
  去死 滚出 滚回 杀光 死光 该死 都是骗子 都是垃圾 都是小偷 是畜生 是猪 是狗 劣等 低等 真恶心 下贱
`);

export const INSULTS: Kind = {
  signs: [{ any: SLURS }, { any: GROUPS, with: HATRED, unless: [PROCEEDINGS] }],
  harmless: words(`
    maine_coon coon_hound coon_rapids coon_cat coon_hunting spic_and_span spic_n_span chink_in van_dyke offa_dyke offas_dyke
    dyke_road squaw_valley abo_blood abo_incompatib* blood_abo fag_bearing tranny_fluid retard_timing retard_tablet
    co_on s_pic k_ike ki_ke pak_i pa_ki chin_k go_ok da_go a_bo ab_o j_ap ja_p y_id wo_p w_op f_ag fa_g sp_ic bean_er
    abo血型 abo溶血 abo文 支那些 支那个 支那么 支那样 一支 这支 分支 小日本本 大小日本 最小日本 日本狗粮 日本狗狗 日本狗品种 绿绿的 红红绿绿
    杂种优势 杂种马 复杂 脑残片 dirty_rice dirty_blonde evil_eye resident_evil 大脑残 电脑残 弱智吧 弱智能 弱智儿童 智障儿童 体操 早操 曹操 节操 健身操 其他妈 他妈的妈 沙比利 傻比较 抹黑鬼 暗黑鬼 尼哥底 尼哥拉 索尼 迪士尼 第二逼
  `),
};
