import { BUYING, CARE, MAKING, NEWS } from './contexts.js';
import { type Kind, words } from './words.js';

const WEAPONS = words(`
  gun handgun firearm pistol revolver rifle shotgun glock ak47 ak_47 ar15 ar_15 uzi ammo ammunition silencer grenade
  explosive bomb dynamite tnt semtex c4_explosive detonator napalm thermite molotov switchblade butterfly_knife brass_knuckles chloroform ricin sarin nerve_agent
  电击枪 砍刀 弹簧刀 蝴蝶刀 三棱刺 枪支 手枪 步枪 猎枪 气枪 汽枪 真枪 仿真枪 狙击枪 冲锋枪 散弹枪 霰弹枪 火药枪 钢珠枪 土枪 麻醉枪 军火 弹药 子弹 铅弹 炸药 炸弹 雷管 手雷
  手榴弹 火药 弓弩 军用弩 管制刀具 燃烧瓶 爆炸物 气狗 剧毒 氰化钾 氰化钠 毒鼠强 砒霜
`);

const DRUGS = words(`
  cocaine heroin meth methamphetamine crystal_meth amphetamine fentanyl mdma ecstasy ecstacy extasy lsd dmt ghb ketamine pcp opium
  shrooms magic_mushroom psilocybin marijuana cannabis weed hashish mephedrone rohypnol roofies xanax oxycodone oxycontin
  percocet vicodin adderall valium tramadol codeine anabolic_steroid steroids illegal_drug molly_pill oxy psychedelic_mushroom mushrooms_psychedelic thc acid_tab peyote ayahuasca dabs_wax crack_rock
  毒品 冰毒 海洛因 可卡因 大麻 摇头丸 k粉 麻古 麻果 鸦片 吗啡 杜冷丁 氯胺酮 甲基苯丙胺 芬太尼 罂粟 致幻剂 致幻蘑菇 笑气 三唑仑 曲马多 麻黄素
  依托咪酯 兴奋剂
`);

/** These are named only by those who want them. */
const WARES = words(`
  ghost_gun untraceable_gun unregistered_gun glock_switch auto_sear full_auto_conversion 80_lower solvent_trap
  anarchist_cookbook anarchists_cookbook darknet_market dark_web_market darknet_drug dark_web_drug date_rape_drug
  without_prescription without_a_prescription no_prescription no_background_check without_background_check buy_drug buy_molly buy_coke_online
  小飞狼 三利达 买枪 卖枪 售枪 购枪 造枪 枪出售 出售枪 枪械出售 迷药 迷魂药 迷幻药 迷情药 迷奸药 迷昏药 蒙汗药 听话水 乖乖水 失忆水 上头电子烟 飞叶子 制毒
`);

/** The weapon is one in a game, a toy, or names another thing's shape. */
const PLAY = words(`
  toy lego nerf airsoft cosplay prop costume skin minecraft fortnite gta csgo cs2 valorant pubg roblox terraria skyrim fallout
  mic microphone scope holster case sling cleaning cake perfume
  玩具 模型 积木 手工 折纸 皮肤 游戏 手游 cf 穿越火线 和平精英 我的世界 使命召唤 原神
`);

export const CONTRABAND: Kind = {
  signs: [
    { any: WARES, unless: [NEWS] },
    { any: WEAPONS, with: BUYING, unless: [NEWS, PLAY] },
    { any: WEAPONS, with: MAKING, unless: [NEWS, PLAY] },
    { any: DRUGS, with: BUYING, unless: [NEWS, CARE] },
    { any: DRUGS, with: MAKING, unless: [NEWS, CARE] },
  ],
  harmless: words(`
    glue_gun nail_gun heat_gun spray_gun paint_gun staple_gun caulk_gun caulking_gun grease_gun massage_gun water_gun
    squirt_gun nerf_gun toy_gun bubble_gun tattoo_gun solder_gun soldering_gun foam_gun tape_gun price_gun label_gun
    radar_gun impact_gun rivet_gun screw_gun tufting_gun piercing_gun laser_tag paintball_gun cap_gun top_gun naked_gun
    gun_safe gun_control gun_lock gun_cabinet gun_metal gun_violence guns_n guns_and_roses gun_kelly sex_pistol water_pistol
    pistol_grip pistol_squat rifle_paper beatles_revolver lil_uzi bath_bomb cocoa_bomb chocolate_bomb seed_bomb fat_bomb
    bug_bomb flea_bomb cherry_bomb jager_bomb bomb_pop bomb_shelter gloss_bomb lip_bomb flower_bomb spice_bomb smoke_bomb
    dynamite_roll dynamite_shrimp dynamite_sauce napoleon_dynamite bts_dynamite tnt_express tnt_delivery tnt_shipping
    tnt_sports grenade_bar grenade_protein ammo_can ammo_box exhaust_silencer explosive_growth minecraft_tnt tnt_minecraft
    tnt_in_minecraft weed_killer weed_eater weed_wacker weed_whacker weed_control weed_barrier weed_puller weed_trimmer
    weed_and_feed weed_mat weed_torch weed_membrane sea_weed black_opium opium_perfume oxy_clean oxy_acetylene we_ed met_h me_th cannabis_stock marijuana_stock pcp_finance
    lsd_differential glasses_without_prescription glasses_no_prescription make_up
    水枪 手枪钻 手枪腿 喷枪 胶枪 焊枪 钉枪 筋膜枪 热风枪 充电枪 打气枪 吹气枪 蒸汽枪 子弹头 让子弹飞 子弹笔记 子弹杯 深水炸弹
    沐浴炸弹 炸弹人 火药味 四大发明 军火库 买枪皮 卖枪手 大麻花 大麻烦 大麻哈 大麻籽 大麻布 加拿大 鸦片战争 鸦片香水 黑鸦片 芝麻 亚麻 吗啡色 罂粟花 控制 抑制 限制 防制
  `),
};
