import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { cacheExchange, Client, fetchExchange, subscriptionExchange } from '@urql/core';
import { type Client as SocketClient, createClient } from 'graphql-ws';
import { WebSocket } from 'ws';
import { HotsearchClient } from '../../../src/client/index.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { TOKEN } from '../../support/token.js';

// Each client is set up as its own manual says, with its defaults.

let service: Service;
let socket: SocketClient;
let url: string;

beforeAll(async () => {
  service = await startService(['--min-visitors', '1']);
  url = `${service.url}/graphql`;
  socket = createClient({ url: url.replace('http', 'ws'), webSocketImpl: WebSocket });
});
afterAll(async () => {
  await socket.dispose();
  await service.stop();
});

const QUERY = gql`
  query Suggest($prefix: String!) {
    suggest(prefix: $prefix) {
      items {
        keyword
        count
      }
    }
  }
`;
const SUBSCRIPTION = gql`
  subscription {
    top10 {
      items {
        keyword
        count
      }
    }
  }
`;

interface Operations {
  query(variables: { prefix: string }): Promise<{ data?: unknown }>;
  subscribe(take: (result: { data?: unknown }) => void): { unsubscribe(): void };
}

function apollo(): Operations {
  const link = ApolloLink.split(
    ({ operationType }) => operationType === 'subscription',
    new GraphQLWsLink(socket),
    new HttpLink({ uri: url }),
  );
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  return {
    query: (variables) => client.query({ query: QUERY, variables }),
    subscribe: (take) => client.subscribe({ query: SUBSCRIPTION }).subscribe(take),
  };
}

function urql(): Operations {
  const subscriptions = subscriptionExchange({
    forwardSubscription: (request) => ({
      subscribe: (sink) => ({
        unsubscribe: socket.subscribe({ ...request, query: request.query ?? '' }, sink),
      }),
    }),
  });
  const client = new Client({ url, exchanges: [cacheExchange, fetchExchange, subscriptions] });
  return {
    query: (variables) => client.query(QUERY, variables).toPromise(),
    subscribe: (take) => client.subscription(SUBSCRIPTION, {}).subscribe(take),
  };
}

test.each([
  ['apollo', apollo],
  ['urql', urql],
])('%s runs a query and a subscription', async (keyword, connect) => {
  const search = () => new HotsearchClient({ url: service.url, token: TOKEN }).record({ keyword });
  const counted = (count: number) => ({
    items: expect.arrayContaining([expect.objectContaining({ keyword, count })]),
  });
  const client = connect();
  await search();
  expect(await client.query({ prefix: keyword })).toMatchObject({ data: { suggest: counted(1) } });

  let latest: unknown;
  const subscription = client.subscribe(({ data }) => (latest = data));
  await eventually(() => expect(latest).toMatchObject({ top10: counted(1) }));
  await search();
  await eventually(() => expect(latest).toMatchObject({ top10: counted(2) }));
  subscription.unsubscribe();
});
