import type { VNode } from 'preact';
import { Filters } from '../board/filters.js';
import { PlacesCard, usePlaces } from '../board/places-card.js';
import { Timeline } from '../board/timeline.js';
import { stepFor } from '../charts/curve.js';
import { LineCard } from '../charts/line-card.js';
import { PieCard } from '../charts/pie-card.js';
import { Empty } from '../frame/empty.js';
import { Hero } from '../frame/hero.js';
import { SignInView } from '../frame/sign-in.js';
import { Bars } from '../parts/bars.js';
import { Card } from '../parts/card.js';
import { useAnswer } from '../service/use-answer.js';
import { useApp } from '../state/context.js';
import { scopeOf } from '../state/route.js';
import { formatBytes } from '../text/format.js';

/** Every request counts on `ips`. A visitor without the token gets the nearest board that the config has opened. */
const PAGE_VIEW_BOARDS = ['ips', 'statuses', 'devices', 'pages'];

export function SiteView(): VNode {
  const { boards, info, t } = useApp();
  const present = (names: string[]): string[] =>
    names.filter((name) => boards.some((board) => board.name === name));
  const [pageViews] = present(PAGE_VIEW_BOARDS);
  if (!pageViews) return info?.authorized ? <Empty kind="nginx" /> : <SignInView title={t.siteHeadline} />;
  return (
    <Site
      pageViews={pageViews}
      pies={present(['engines', 'devices', 'browsers'])}
      lists={present(['pages', 'traffic', 'referrers', 'statuses', 'ips'])}
    />
  );
}

function Site({ pageViews, pies, lists }: { pageViews: string; pies: string[]; lists: string[] }): VNode {
  const { route, t } = useApp();
  const series = useAnswer('series', { board: pageViews, ...scopeOf(route), step: stepFor(route.window) });
  const places = usePlaces(pageViews);
  const cards = lists.map((board) => <TopCard key={board} board={board} />);
  return (
    <>
      <Hero title={t.siteHeadline} scope={series.data} unit={t.pageViews.toLowerCase()}>
        <Timeline board={pageViews} shown={series.data} />
      </Hero>
      <div class="page sheet">
        <Filters board={pageViews} />
        <LineCard title={t.pageViews} answer={series} />
        <div class="columns">
          {pies.map((board) => (
            <PieCard key={board} board={board} />
          ))}
        </div>
        <div class="columns wide-first">
          <PlacesCard places={places} />
          {cards[0]}
        </div>
        <div class="columns narrow">{cards.slice(1)}</div>
      </div>
    </>
  );
}

function TopCard({ board }: { board: string }): VNode {
  const { route, t } = useApp();
  const answer = useAnswer('top', { board, ...scopeOf(route), limit: 9 }, 5000);
  const bars = answer.data?.items.map(({ keyword, count }) => ({
    name: keyword,
    count,
    to: { view: 'board', board, keyword },
  }));
  return (
    <Card title={t.boards(board)} answer={answer}>
      {bars && <Bars bars={bars} format={board === 'traffic' ? formatBytes : undefined} />}
    </Card>
  );
}
