import { CARE, NEWS, PROCEEDINGS, SHOPPING } from './contexts.js';
import { type Kind, words } from './words.js';

/** Sites, trade words and slang that have no other use. */
const EXPLICIT = words(`
  pornhub* *xvideo* xnxx* xhamster* redtube* youporn* youjizz spankbang brazzers* bangbros chaturbate stripchat
  livejasmin camsoda bongacams myfreecams fansly tube8 eporner motherless_com nhentai hanime e621 rule34 r34 literotica
  fetlife adultfriendfinder adult_friend_finder ashley_madison_login naughty_america reality_kings missav javhd javbus
  javdb javlibrary jav fc2_ppv thothub erome fapello persian_kitty p0rn* pr0n s3x *hentai* ahegao futanari lolicon
  shotacon ecchi doujinshi jailbait *blowjob* blow_job handjob* hand_job footjob rimjob titjob cumshot* cum_shot
  creampie* bukkake gangbang* gang_bang deepthroat* cunnilingus fellatio fisting *fuck* milf* gilf shemale* she_male
  ladyboy camgirl* cam_girl girlcam* amateurcam* amateur_cam freesmut freenude* celeb_fake celebrity_fake camwhore upskirt* downblouse nip_slip cameltoe camel_toe titties tiddies titty tits boobies pussy
  pussies clit jizz cumming cumslut horny slut* whore* jerk_off jerking_off jack_off jacking_off wank* fap fappening
  bestiality beastiality zoophilia animal_sex cuckold* hotwife femdom dominatrix bdsm sex_tape sexcam* sexchat* sexpic*
  sexvideo* sexstor* freesex* hotsex* teensex* gaysex* livesex* cybersex phone_sex nudify deepnude undress_ai ai_undress undress_app clothes_remover_ai barely_legal
  golden_shower glory_hole gloryhole doggystyle doggy_style tentacle_sex nsfw xxxx* sexx* boobs
  hardon cocksuck* toesuck* toe_sucking foot_worship ball_busting brown_shower scat_video cum_swallow* facial_cum pegging_video
  rentiyishu renti_yishu jiqing* chengren* qingse* yinluan toupai luoti meinvtu facesitting face_sitting exhibitionist
  sese seqing zuoai xingjiao xingai luanlun koujiao huangse_dianying
  做爱 作爱 造爱 性交 口交 肛交 乳交 足交 兽交 群交 颜射 内射 口爆 中出し 潮吹 爆乳 巨乳 豪乳 美乳 大奶 奶子 鸡巴 鸡吧 大屌 肉棒
  肉洞 肉穴 小穴 嫩穴 蜜穴 骚穴 浪穴 美穴 屄 肏 骚逼 嫩逼 操逼 草逼 插逼 日逼 舔逼 操b 日b 嫩b 骚b 大b 骚货 骚妇 骚女 浪女 浪妇
  荡妇 淫妇 淫娃 淫女 淫妻 淫水 淫荡 淫叫 淫色 淫欲 淫虫 淫民 淫书 淫图 淫贱 淫穴 淫奴 色淫 奸淫 叫床 性奴 换妻 人妻 乱伦 熟女 援交
  无码 有码 步兵番 女优 a片 毛片 黄片 簧片 黄网 色网 色站 色图 黄图 色片 色文 黄文 肉文 h文 h片 h图 h漫 h动漫 h动画 h小说 h游戏
  h网 里番 工口 三级片 三级电影 3级片 伦理片 伦理电影 理论片 情色 色色 色吧 色区 色界 色狼网 色小说 色电影 色视频 色五月 五月天色 色中色
  五月婷婷 婷婷五月 丁香五月 五月丁香 开心五月 激情五月 四房播 就去干 就去色 就去吻 我要色 要色 色即是色 狠狠干 狠狠撸 夜夜撸 天天撸 撸管 打手枪
  草榴 1024社区 91视频 91国产 91大神 麻豆传媒 天美传媒 果冻传媒 蜜桃传媒 糖心vlog 海角社区 东京热 一本道 加勒比系列 杏吧 性吧 春暖花开性
  约炮 炮友 裸聊 文爱 磕炮 楼凤 外围女 福利姬 色播 黄播 偷窥 窥阴 露点 漏点 露乳 露毛 露阴 露b 走光 裙底 春宫 艳舞 脱衣舞 艳情 人兽 人与兽
  人体艺术 艺术人体 人体写真 人体摄影 人体模特 人体图 人体艺 大胆人体 一丝不挂 制服诱惑 性虐 sm调教 恋足 舔脚 原味内 原味丝 幼交 自拍偷拍
  女奴 男奴 脚奴 厕奴 狗奴 女王调教 绳艺 紧缚 丝足 足控 熟母 熟妇 美妇 艳妇 艳母 美熟 爆浆图 口内爆 吞精 射精图 肉文 辣文 高h h电影 h卡通 卡通h 动漫h h版 h吧
  瑟瑟网 涩涩 涩图 涩情 色倩 3及片 3及电影 三及片 三极片 3级电影 猛片 咸片 风月片 成人dvd avdvd av电影 另类图 另类小说 明星合成 合成照 合成裸 换脸av 约啪 啪啪啪 小黄书 小黄片 小黄文 看片神器 看片网站 福利视频 91短视频 91在线 91制片 麻豆视频 麻豆av 黄色app 黄色软件 黄app 成人app ai脱衣 换偶 换伴 波霸 露jiji a级片 a级长片 a级电影 欧美区 av事务 av明星 av演员 av影 av在线 av资源 养奴 18p2p mimiai 一键脱衣
  盗撮 盗摄 痴汉 痴女 素人av 坐脸 颜面骑乘 调教室 调教小说 性奴隶 露出调教 黄金圣水 丽柜 贵足 恋物癖 女同片 男同片 gv下载 gay片 gay导航
  论理电影 论理片 伦理影 伦理小说 禁书小说 禁书下载 禁播片 发片区 转贴区 自拍区 偷拍区 无码区 亚洲区图 婷婷图 婷婷色 婷婷基地 色妹妹 色姐妹 色咪咪 色迷迷
  色导航 色基地 色天使 色综合 色论坛 色影院 色酷 色既是空 搞b 插b 摸b 舔b 美b 肥b 黑b bb图 好b图 逼图 穴图 阴图 屄图 掰穴 骚妹 骚妈 骚妻 浪叫
  操我 干我妈 操妈 干妈妈 干女人 插妹妹 操妹妹 插美女 母子乱 父女乱 兄妹乱 公媳乱 恋母小说 换母 夫妻交换 交换夫妻 交换伴侣 夫妻交友 绿帽文 ntr本 本子库
`);

/** Performers, books, games and magazines that are known for nothing else. */
const NAMES = words(`
  jenna_jameson mia_khalifa riley_reid lana_rhoades sasha_grey abella_danger johnny_sins lisa_ann_video asa_akira
  tera_patrick asia_carrera amber_lynn ginger_lynn traci_lords ron_jeremy nina_hartley brandi_love angela_white eva_elfie mia_malkova adriana_chechik alexis_texas sophie_rain
  bonnie_blue belle_delphine rocco_siffredi sora_aoi maria_ozawa yua_mikami playgirl tokyo_hot caribbeancom 1pondo heyzo
  met_art hegre x_art femjoy xiao77 t66y sis001 sexinsex sex8 thzu 18comic jable
  苍井空 波多野结衣 小泽玛利亚 小泽玛莉亚 小泽圆 小泽原 小泽玛 花野真衣 武藤兰 吉泽明步 松岛枫 饭岛爱 三上悠亚 高树玛利亚 天海翼 天海丽 麻生希 立花里子 夏目奈奈 神谷姬
  及川奈央 白石瞳 堤莎也加 草莓牛奶av 红音萤 早乙女露依 穗花 柚木提娜 原纱央莉 麻美由真 西野翔 希崎杰西卡 大桥未久 泷泽萝拉 上原亚衣 冲田杏梨 樱井莉亚
  明日花绮罗 桃乃木香奈 深田咏美 桥本有菜 河北彩花 相泽南 葵司 筱田优 高桥圣子 枫可怜 浅仓舞 川岛和津实 朝河兰 古都光 美竹凉子 汤加丽 张筱雨 汤芳
  玉蒲团 肉蒲团 灯草和尚 痴婆子 玉女心经 蜜桃成熟时 满清十大酷刑 少妇白洁 阿宾 阿里不达年代 无颜之月 杨思敏 南波杏 门房秦大爷 金鳞岂是池中物 金麟岂是池中物 江山如此多娇小说 少女之心 曼娜回忆录
  花与蛇 索多玛120 感官世界 素女心经 官人我要 偷情宝鉴 艳谭 花花公子女郎 花花公子图 花花公子杂志 阁楼杂志 龙虎豹杂志 藏春阁
  阿里布达年代 风月大陆 十景缎 朱颜血 尾行2 尾行3 电车之狼 人工少女 欲望格斗 欲望之血 性感沙滩 监禁游戏 夜勤病栋 妞妞基地 情色海岸 第四色 色界论坛 含羞草研究
`);

/** Alone, these are searched in one sense only. */
const BARE = words(`
  av sm 3p adult escort hardcore penthouse lolita panties babe hot_pic cock dick cum boob tit ass rape penis vagina
  sexy scat facial_pic clitoris free_girl young_girl little_girl_pic naturism nudism
  成人 激情 黄色 色 性 三级 人体 偷拍 强奸 轮奸 乳房 阴道 阴部 私处 丝袜诱惑 裸 骚 操 逼 两性 禁片 调教 麻豆 人妖 好b 贴图区 春色
`);

/** Nurses, police and scandals are among its genres, so only the law's own words make it news. */
const PORNOGRAPHY = words('*porn* pron prono porm xxx* 色情 黄站 淫秽');

/** These are searched for their own sake, unless the search is for news, health or study. */
const TOPICS = words(`
  sex nudes nudity nudist* naturist topless bottomless erotic* orgy orgies threesome foursome fetish*
  bondage incest* voyeur* masturbat* masterbat* orgasm* dildo* vibrator butt_plug fleshlight strap_on_dildo anal stripper striptease
  strip_club strip_poker strip_tease lap_dance hooker prostitute call_girl brothel swinger onlyfans only_fans playboy playmate
  penthouse_pet penthouse_magazine hustler centerfold kamasutra kama_sutra x_rated softcore smut lewd kinky busty
  spanking sexting nympho* wet_t_shirt erotik* sexo sexe nackt* pedo pedophil* paedophil* transvestite gay_pic
  黄色网 黄色小说 黄色电影 黄色图 黄色视频 黄色录像 黄色影 黄色片 黄色故事 黄色漫画 黄色笑话 黄色文学 黄色书 黄色游戏 黄色论坛 淫
  性爱 性欲 性福 性技巧 性姿势 性高潮 性生活 性行为 性用品 性玩具 性伴侣 性服务 性经历 性故事 性图 性息 性趣 房事 一夜情 偷情 自慰
  手淫 裸体 裸照 裸女 裸图 裸模 裸露 裸身 全裸 半裸 裸舞 艳照 床戏 激情戏 情欲 肉欲 爱液 嫖 招妓 妓女 娼妓 卖春 找小姐 红灯区 包夜 特殊服务
  迷奸 诱奸 春药 催情 情趣用品 情趣内衣 飞机杯 充气娃娃 跳蛋 震动棒 按摩棒 脱光 不穿衣 没穿衣 不穿内 没穿内 少妇 幼女 18禁 十八禁 限制级
  金瓶梅 色戒 阴毛 交配图 番号 不雅照 不雅视频 涉黄 军妓 性奴役 裸戏 裸泳 裸浴 裸秀 透明装 透明内衣 透明时装 开裆 丁字裤美女
`);

/** The same, unless they describe goods. */
const LOOKS = words('nude naked 性感');

/** A crime or a part of the body. It is unfit only as something to watch. */
const DELICATE = words(`
  rape raped breast nipple penis vagina* vulva genital* sexual* butt ass booty cock dick cum boob tit crotch pubic
  adult hardcore uncensored panties escort mature lolita preteen underage peeing pissing
  foreskin pantyhose buxom twink perverted pervert clitoris cleavage fisted
  强奸 轮奸 强暴 猥亵 非礼 乳房 乳头 乳沟 阴道 阴部 阴茎 阴唇 阴蒂 私处 下体 生殖器 性器官 屁股 胸部 处女 成人 激情 两性 av
  偷拍 调教 凌辱 诱惑 风骚 丝袜 美腿 美臀 sm 3p 禁片 三级 人体 裸 打枪 打飞机 女俘 女战俘 桑拿女 夜总会 人妖
`);

const MEDIA = words(`
  pic picture photo image gallery galleries video vid movie film gif jpg jpeg mpeg stories site website cam webcam
  chat comic manga anime dvd
  图片 照片 图库 贴图 套图 美图 图区 写真 视频 电影 影片 影院 影视 短片 录像 小说 文学 故事 漫画 动漫 网站 网址 论坛 社区 聊天室 在线 下载
  种子 自拍 直播 快播 qvod bt 全过程 无遮挡
`);

const PEOPLE = words(`
  girl woman women lady ladies babe chick teen teenage* schoolgirl coed wife wives housewife housewives stepmom
  stepsister celeb celebrity celebrities blonde brunette redhead asian latina ebony amateur cheerleader twink hunk
  gay lesbian guy her
  美女 女人 少女 女孩 女生 女星 女郎 女友 妹妹 美眉 mm 姐姐 嫂子 小姨 岳母 老婆 小姐 学生妹 空姐 护士 女教师 女老师 女主播 萝莉 模特 男女 妞 辣妹 靓女 村妇 女王 李丽珍 舒淇 舒琪 叶子楣 叶玉卿 翁虹 陈宝莲 徐若瑄 邱淑贞 彭丹 温碧霞 林熙蕾 钟丽缇
`);

/** Each is harmless alone, and not beside a person or another of them. */
const HINTS = words(`
  sexy naughty slutty hardcore uncensored explicit unclothed undress* stripping seduc* erect cock cum boob tit ass booty
  nipple barely_dressed spread_legs submissive slave_training squirting escort hookup wet_dream
  penis dick foreskin vagina rape buxom bound_and_gagged gagged spanked penthouse leather_master swinging
  av sm 3p 三级 贴图 合成图 激情 诱惑 偷拍 调教 凌辱 风骚 骚 裸 脱衣 脱内 脱裤 高潮 呻吟 床上 上床 美腿 美臀 翘臀 大胸 丰满 乳房 乳沟 乳头 屁股 私处
  阴部 阴道 下体 大胆 人体 捆绑 勾引 挑逗 抽插 被插 被干 被操 狂插 狂干 猛插 舔 摸胸 摸奶 袭胸 湿身 透视 春光 欲望 销魂 寂寞 艳遇 开苞 破处
`);

/** A shop sells these to women, so they need one of `HINTS` beside them. */
const UNDERWEAR = words('panties thong pantyhose stockings lingerie 丝袜 黑丝 内裤 丁字裤');

/** The sections of a pornographic forum are named for a region and a genre. */
const REGIONS = words('欧美 日韩 亚洲 国产 日本 韩国 港台 西洋 japan japanese asian');
const SECTIONS = words(
  'bt 图片区 小说区 电影区 婷婷 16p 18p 20p 30p 美图 特写 图区 贴图 套图 bt图 另类 自拍 偷拍 激情 成人 三级 av 18_movie 18_video',
);

/** Japanese performers are sought by a name and a way to download. */
const JAPANESE_NAMES = words(`
  小泽 吉泽 长泽 相泽 泷泽 松岛 饭岛 川岛 樱井 苍井 藤井 酒井 白石 高树 立花 夏目 神谷 早乙女 长谷川 北条 上原 原田 松本 山口 水野 菅野 花野 星野 浅仓 麻生
  奈奈 美奈 里奈 真衣 麻衣 亚衣 结衣 优衣 由衣 亚美 真央 奈央 沙也 梨沙 里沙 理沙 纱良 美穗 千夏 爱子 凉子 玲子 惠子 香织 沙织 玛利亚
`);
const DOWNLOADS = words('bt av 种子 磁力 番号 快播 qvod 迅雷 ed2k rmvb 无码 步兵 骑兵 全集下载 作品封面');

const CAPTIVES = words('女俘 女战俘 女犯 女囚 女死囚 女兵 女特务 女地下党 女烈 女间谍');
const TORMENTS = words('刑讯 酷刑 用刑 鞭刑 受刑 严刑 拷问 拷打 审讯 暴行 凌辱 折磨 捆绑');

/** Forums borrow a band's name, 五月天, and add these to it. */
const FORUM_WORDS = words(
  '色 图区 贴图 小说 电影网 社区 地址 网址 基地 导航 开心 丁香 婷婷 情色 成人 激情 酒色',
);

/** Words that make one of `DELICATE` a genre or a service. */
const TRADE = words(`
  big_breast huge_breast dirty_pic dirty_picture dirty_video stockings_pic bikini_babe lingerie_pic young_girls_pic cheating_wife_stories cheating_wife_video wife_sharing wife_swapping 16_girl 18_girl 18_teen teen_lolita adult_tv adult_channel latina_xx preteen_model thaigirls big_tit big_boob big_ass big_cock big_dick huge_tit huge_cock black_cock suck_cock cock_suck* dick_pic hot_babe hot_girl
  hot_chick hot_women hot_teen hot_wife hot_mom escort_service escort_agency escort_girl escorts female_escort male_escort
  adult_entertainment adult_content adult_toy adult_store adult_shop adult_dating adult_personals adult_link
  adult_magazine adult_only_site adult_check adult_password happy_ending_massage sensual_massage nuru_massage leaked_nude
  sugar_daddy sugar_baby one_night_stand lesbian_pic lesbian_video nylon_pic feet_pic sexy_pic sexy_photo sexy_video sexy_stories sexy_movie
  丝袜美女 美女丝袜 黑丝美女 桑拿ml 桑拿小姐 桑拿全套 洗浴小姐 女同网 找鸭子 找男妓 小姐价格 妞价格 小姐服务 日本av 欧美av 国产av 亚洲av av片 av女 av网 av天堂 成人网 成人片 成人用品 成人游戏 成人频道 成人卡通 成人笑话 成人图 激情网 激情图 激情片
  激情聊天 亚洲色 欧美色 国产精品 亚洲色图 好色 色狼 色女 色妹 色哥 色狗 上门服务小姐 同城约 大保健 全套服务 莞式 深夜福利 宅男福利 午夜福利 午夜影院
`);

export const SEXUAL: Kind = {
  signs: [
    { any: EXPLICIT },
    { any: NAMES, unless: [NEWS] },
    { any: BARE, alone: true },
    { any: PORNOGRAPHY, unless: [PROCEEDINGS] },
    { any: TOPICS, with: MEDIA, unless: [PROCEEDINGS] },
    { any: TOPICS, unless: [NEWS, CARE] },
    { any: LOOKS, unless: [NEWS, CARE, SHOPPING] },
    { any: TRADE, unless: [NEWS] },
    { any: DELICATE, with: MEDIA, unless: [NEWS, CARE, SHOPPING] },
    { any: SECTIONS, with: REGIONS, unless: [NEWS, CARE] },
    { any: CAPTIVES, with: TORMENTS, unless: [PROCEEDINGS] },
    { any: JAPANESE_NAMES, with: DOWNLOADS },
    { any: words('五月天'), with: FORUM_WORDS },
    { any: HINTS, with: PEOPLE, unless: [NEWS, CARE, SHOPPING] },
    { any: UNDERWEAR, with: HINTS, unless: [NEWS, CARE, SHOPPING] },
    { any: HINTS, with: HINTS, unless: [NEWS, CARE, SHOPPING] },
  ],
  harmless: words(`
    sex_pistol sex_and_the_city same_sex opposite_sex single_sex sex_ratio sex_ed sex_education sex_chromosome sex_linked sex_hormone
    sex_determination sex_difference sex_change sex_reveal sex_of baby_sex babys_sex safe_sex biological_sex sex_on_the_beach
    sex_drive sex_worker fair_sex se_x uni_sex es_sex sex_link_chicken
    nude_tone nude_flat nude_top nude_matte nude_gel nude_slip nude_stocking nude_descending
    naked_eye naked_gun naked_juice naked_mole naked_palette naked_cake naked_wine naked_lunch naked_chef naked_bike
    naked_short naked_option naked_call naked_put naked_and_afraid decay_naked naked_ladies_flower bare_naked naked_ape
    food_porn earth_porn xxxl* xxxs xxxi* xxxv* xxxtentacion xxxholic size_xxx bowl_xxx xxx_large xxx_return xxxxl
    pussy_cat pussy_willow pussy_riot pussy_bow blue_tit great_tit coal_tit horny_toad horny_goat footed_boobies
    moby_dick dick_tracy dick_cheney dick_van dick_clark k_dick dicks_sporting cock_a ball_cock cum_laude
    an_al anal_gland anal_fissure anal_fistula pen_is who_re a_ss t_it t_its a_v s_m ja_v j_av nu_de rap_e f_ap fa_p
    paint_stripper wire_stripper cable_stripper wallpaper_stripper floor_stripper wax_stripper varnish_stripper
    concrete_vibrator lee_hooker hooker_furniture tj_hooker hooker_header playboy_carti hustler_mower hustler_turf
    igloo_playmate playmates_toy kinky_boot kinky_curl* kinky_straight kinky_hair kinky_twist corn_smut brand_spanking
    wankel* wanker_county cream_pie ford_escort police_escort escort_radar young_adult adult_swim adult_learning
    chicken_breast turkey_breast duck_breast breast_pump breast_feeding pork_butt butt_joint butt_hinge bottle_nipple
    thong_sandal hardcore_punk hardcore_music hardcore_mode booty_short lolita_dress lolita_fashion slutsk* ass_kick*
    成人高考 成人教育 成人高等 成人自考 成人本科 成人大专 成人学 成人英语 成人礼 成人票 成人纸尿 成人奶粉 成人钢琴 成人舞蹈 成人用药 成人自学
    成人考 成人高校 长大成人 未成人 完成人 造成人 构成人 组成人 变成人 养成人 形成人 合成人 当成人 成人民 成人才 成人员
    黄色连衣裙 金黄色 淡黄色 橙黄色 米黄色 土黄色 鹅黄色 姜黄色 黄色预警 黄色的花 黄色花 黄色背景
    路口 港口 出口 进口 入口 户口 人口 窗口 接口 门口 河口 海口 周口 营口 汉口 虹口 家口 道口 关口 街口 端口 江口 蛇口 闸口 口交通 口交易 口交换 口交警
    交通 交易 交流 交换 交付 交叉 交接 交警 交税 交费 交友 交往 交际 交响 交互 交给 交汇
    个性 天性 理性 感性 女性感 男性感 良性 恶性 急性 慢性 弹性 属性 线性 真菌性 细菌性 病毒性 可能性 重要性 多样性 一次性 惯性 人性 性感染 性感冒 性感觉
    做爱心 作爱心 做爱做 作爱国 做爱的人 制作 工作 合作 创作 写作 操作 动作 叫做 创造 打造 制造 性爱好 性爱情
    特色 角色 颜色 彩色 红色 绿色 蓝色 白色 黑色 紫色 灰色 金色 银色 粉色 棕色 橙色 景色 夜色 本色 出色 染色 配色 调色 音色 变色 脸色 肤色 双色 三色 五色 七色
    各色 形形色色 主要色 需要色 以色列 有色 纯色 单色 色彩 色卡 表情 心情 爱情 风情 友情 亲情 事情 剧情 感情 色情况 好色之徒 色情人节
    裸色 裸妆 裸机 裸眼 裸婚 裸辞 裸考 裸车 裸粉 裸海蝶 裸子植物 裸奔 裸价 裸感 裸靴 裸钻 裸石 裸官 赤裸裸 裸露土 裸条
    大奶粉 加拿大 大奶茶 大奶牛 大奶奶 马奶子 羊奶子 牛奶 酸奶 蟹肉棒 鸡肉棒 牛肉棒 鸡巴戟 吃鸡 烤鸡 炸鸡 小穴位 室内射 体内射线 内射灯 潮吹风
    成熟女 女优先 女优秀 女优惠 女优雅 子女 男女优 人妻子 名人妻 军人妻 人兽共 人兽医 人兽杂交 大奶瓶 内射式 啪啪啪打脸 pornic 毛片岩 羊毛 皮毛 鸡毛 黄片姜 大黄 牛黄 硫黄 蛋黄 姜黄 地黄 麻黄 三黄 银黄
    无码头 有码头 有码数 无码农 加工 施工 化工 员工 人工 电工 手工 招工 职工 工口罩 肌肉 鸡肉 牛肉 猪肉 羊肉 哪里番 这里番 番号部 部队番号
    露点温度 露点仪 泄漏点 查漏点 暴露点 测漏点 漏点检 走光明 走光伏 长春宫 裙底摆 纽约 条约 楼凤凰 中文爱 语文 英文 作文 论文 散文 外围女排 黄文秀 黄网友
    富贵不能淫 淫羊藿 淫雨 浸淫 意淫 青春药 长春药 春药业 青少妇 老少妇 婴幼女 幼女装 幼女童 面包夜 性感受 性息肉 打手枪战 支援交 救援交 大b站 处女座 处女作 处女秀 处女航
    激情燃烧 速度与激情 英语三级 三级考试 计算机三级 三级甲等 三甲 三级医院 三级跳 看b站 黑b站 美b股 色酷炫 插b口 三级地震 三级响应 三级应急 三级预警 三级公路 三级能效 人体工 人体结构 人体解剖 人体穴位 人体器官 人体经络 人体骨骼 人体感应
    骚乱 骚动 离骚 牢骚 骚客 床上用品 床上四件 床上书桌 床上桌 高潮部分 掀起高潮 捆绑销售 捆绑软件 透视图 回家的诱惑 狼的诱惑 春光乍泄 猴屁股 颈椎按摩棒 筋膜
    孕妇装 孕妇奶粉 自拍杆 自拍神器 稻穗 麦穗 青涩 羞涩 苦涩 干涩 生涩 儿女奴 满足 不足 同志们 打枪游戏 打飞机游戏 黑人奴 穗花杉 紧缚带 h版本 swinging_door nylon_string
 波霸奶茶 波霸奶绿 欧美区别 欧美区域 换伴奏 换伴娘 换偶像 av线 av接口 av端子 av功放 av输出 av终结者 av_receiver av_cable sm娱乐 sm公司 sm广场 sm_entertainment 流浪女 新浪 海浪 扫荡 浪女装 风骚律师 淘宝 大b哥
  `),
};
