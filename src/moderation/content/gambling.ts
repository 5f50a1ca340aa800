import { CARE, NEWS } from './contexts.js';
import { type Kind, words } from './words.js';

const GAMBLING_ITSELF = words(`
  *casino* gambling gamble bet_on play_slots play_roulette play_blackjack fixed_match fixed_matches aviator_game aviator_predictor plinko_game sportsbook* bookmaker bookie betting bet365 bet007 bet188 188bet 1xbet 22bet 888sport 888poker betway betfair
  betfred betmgm bwin unibet bovada draftkings fanduel pokerstars ggpoker partypoker ladbrokes paddy_power william_hill
  sky_bet melbet mostbet parimatch dafabet sbobet roobet stake_us slot_machine online_slot free_slot slots_online
  slot_online slot_gacor slot_game video_slot video_poker pokies free_spin no_deposit_bonus free_bet parlay togel satta
  matka judi_online sports_bet bet_online place_bet best_bets
  nba_bets nfl_bets football_bets prop_bet bet_tips bet_slip bet_app bet_login moneyline accumulator_tips
  澳门皇冠 赌博 赌场 赌球 赌马 赌钱 赌城 赌盘 赌术 赌具 赌技 赌局 网赌 赌网 博彩 菠菜网 菠菜平台 百家乐 老虎机 娱乐城 六合彩 六和彩 6合彩 六合采 六合菜
  时时彩 分分彩 三分彩 私彩 黑彩 外围彩 地下彩 北京赛车 幸运飞艇 pk10 pc蛋蛋 加拿大28 特码 平码 一肖 二肖 三肖 四肖 五肖 六肖 九肖 平特 特肖 杀肖
  中特网 码报 买码 开码 马报 香港马会 马会资料 白小姐 曾道人 黄大仙救世 管家婆彩图 铁算盘 红姐图库 跑狗图 四不像图 玄机图 心水论坛 高手论坛 心水 香港挂牌 澳彩 澳门彩 港彩
  新葡京 威尼斯人官网 威尼斯人娱乐 威尼斯人网 金沙娱乐 银河娱乐网 永利娱乐 澳门金沙 必威 万博体育 bbin 太阳城娱乐 皇冠体育 皇冠投注 皇冠现金 皇冠最新 皇冠网址 皇冠开户 沙巴体育 开云体育 亚博 乐鱼体育 ag真人 真人荷官 真人娱乐 真人视讯 现金网 现金棋牌 买球 滚球 盘口 亚盘
  欧赔 让球盘 下注 押注 投注 送彩金 出千 千术 透视扑克 龙虎斗 轮盘赌 打鱼机 赌
`);

const GAMES = words(`
  poker blackjack black_jack roulette baccarat craps slot bingo keno rummy teen_patti bet wager lottery lotto jackpot
  棋牌 德州扑克 炸金花 扎金花 牛牛 斗牛 梭哈 捕鱼 麻将 斗地主 轮盘 骰宝 二八杠 牌九 彩票 快三 双色球 福彩 体彩 足彩 竞彩 排列三 排列五 七星彩 七乐彩 快乐8 大乐透 3d
`);

const STAKES = words(`
  real_money for_money cash_game bonus deposit payout odds win_money online tips prediction winning_system
  真钱 真金 现金 提现 赢钱 赚钱 上下分 上分 赔率 稳赚 必中 包中 必赢 计划群 预测 杀号 胆码 字谜 图谜 作弊 平台 倍投
`);

export const GAMBLING: Kind = {
  signs: [
    { any: GAMBLING_ITSELF, unless: [NEWS, CARE] },
    { any: GAMES, with: STAKES, unless: [NEWS, CARE] },
  ],
  harmless: words(`
    beton and_gamble procter_gamble casino_night casino_theme* casino_party slot_machine_toy 赌城风云 casino_royale monte_casino clams_casino epiphone_casino casino_movie casino_1995 time_slot appointment_slot
    card_slot slot_car book_slot slot_booking vaccine_slot book_maker bet_awards russian_roulette visa_lottery draft_lottery
    card_lottery h1b_lottery poker_face bet_ting mat_ka
    赌气 打赌 赌神 赌圣 赌侠 赌王 赌石 对赌 赌咒 赌注 赌徒 赌命 赌约 赌书 天下 以下 一下 如下 线下 皮下 注册 注意 注射 注释 注销 注明 注入
    盘口味 键盘 硬盘 光盘 u盘 楼盘 盘口语 股票盘口 买球鞋 买球拍 买球衣 买球票 买球队 滚球轴承 滚球兽 中心水 开心水 核心水 爱心水 空心水 离心水 点心水 心水平
    罗马 宝马 斑马 巴拿马 奥巴马 人马 黑马 海马 马报告 马报名 亚博会 东亚 南亚 三亚 利亚 比亚 尼亚 西亚 出千万 出千元 出千里 出千年 公平 水平 和平 太平
    统一 第一 唯一 十二肖 肖战 肖像 肖邦 肖申克 奥特码 特码头 买码头 开码头 网上博彩霞 博彩霞 淄博 世博 微博 3d打印 3d模型 3d建模 3d游戏 3d动画 3d设计 3d平台 3d电影
  `),
};
