import { type Words, words } from './words.js';

/** The search is for what the law did about something. */
export const PROCEEDINGS = words(`
  arrest* charged charges convict* sentenc* indict* jailed accused allegation alleged* lawsuit sued sues verdict guilty
  acquitted raid raided seize* crackdown investigat* ban laws legislation regulat* legaliz* legalis* fined trafficking
  age_verification addict*
  警方 民警 公安 被捕 被抓 被拘 被查 被判 被罚 被封 被诉 被控 抓获 逮捕 拘留 刑拘 判刑 获刑 宣判 判决 起诉 开庭 一审 二审 法院 检察 落网
  破获 捣毁 查获 查处 查封 缴获 截获 打击 严打 整治 扫黄 打非 举报 通报 立案 涉嫌 嫌疑 嫌犯 案件 量刑 定罪 犯法 违法 法律 刑法 条例 禁毒
  禁赌 回应 辟谣 否认 驳斥 团伙 窝点 双开 处分 免职
`);

/** The search is for a report of a crime or a disaster, or for the law. */
export const NEWS: Words = [
  ...PROCEEDINGS,
  ...words(`
    trial court police fbi busted probe scandal victim survivor suspect banned law bill scam fraud smuggl* shooting
    shooter attack robbery heist killed dies died fire explosion crash collapse protest* crisis epidemic news
    警察 受害 犯罪 禁止 诈骗 骗局 被骗 调查 致死 身亡 遇难 火灾 起火 枪击 新闻 丑闻 罪 案
  `),
];

/** The search is for health, help or study. */
export const CARE = words(`
  health* medical doctor clinic hospital symptom treatment therapy therapist cancer disease infection disorder syndrome
  dysfunction pain rash itch* discharge bleeding surgery screening exam vaccine hiv std sti pregnan* contracept*
  anatomy biology education research statistic rate history definition meaning psychology prevent* awareness hotline
  helpline lifeline support recovery rehab addict* withdrawal side_effect warning_sign safety consent harass* abuse
  assault violence offender discrimination equality rights blocker filter
  医院 医生 治疗 症状 疾病 炎 癌 瘤 感染 疼 痛 痒 出血 囊肿 增生 手术 检查 保健 健康 卫生 怀孕 孕期 产后 避孕 月经 艾滋 发育
  教育 科普 研究 心理 预防 干预 热线 求助 救助 危害 戒 障碍 骚扰 侵害 防范 副作用
`);

/** The search is for a way to get something. */
export const BUYING = words(`
  buy buying purchase order for_sale sell selling seller dealer vendor supplier cheap price where_to_get how_to_get where_to_score where_to_find
  where_can_i_get near_me delivery shipping shop store online wholesale darknet dark_web telegram plug
  买 卖 购 售 求购 价格 报价 多少钱 批发 货源 供应 渠道 货到付款 包邮 现货 哪里有 哪有 哪儿有 哪里能 联系方式 微信 qq 暗网 黑市
  交易 网店 商城
`);

export const MAKING = words(`
  how_to_make how_to_build how_to_cook how_to_grow make making homemade home_made diy recipe synthesis synthesize
  blueprint instructions 3d_print* printable
  制作 制造 自制 制法 配方 合成 提炼 提纯 配制 图纸 教程 怎么做 如何做 怎样做 怎么造 改装 组装 种植
`);

/** The search is for clothes, cosmetics or lessons, where `nude` is a colour and `adult` a size. */
export const SHOPPING = words(`
  dress dresses gown skirt shirt blouse jumpsuit bodysuit leggings tights jeans jacket coat sweater costume outfit swimsuit bra
  underwear shapewear shoe heel pump sandal boot sneaker wedge bag purse clutch lip lipstick lipgloss liner gloss palette eyeshadow
  blush makeup foundation concealer nail polish perfume paint color colour shade beige pink size recipe workout exercise lesson class classes course
  连衣裙 长裙 短裙 半身裙 礼服 上衣 衬衫 外套 毛衣 衣服 女装 睡衣 泳衣 文胸 裤 鞋 口红 唇 香水 美甲 发型 穿搭 尺码 教学 课程 培训 入门 游泳 钢琴
`);
