import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { sourcePath } from '../../runtime/paths.js';

const DASHBOARD = sourcePath('../web');
const SHOP = sourcePath('../../examples/shop');

/** Charts set styles on their elements. No script but our own files may run. */
export const PAGE_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; " +
  "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/** `/` is index.html and `/assets/` the rest. An asset's name changes with its content, so browsers may keep it. */
export function serveDashboard(app: NestFastifyApplication): void {
  const fastify = app.getHttpAdapter().getInstance();
  void fastify.register(fastifyStatic, {
    root: join(DASHBOARD, 'assets'),
    prefix: '/assets/',
    preCompressed: true,
    immutable: true,
    maxAge: '1y',
  });
  fastify.get('/', (_request, reply) =>
    reply
      .header('content-security-policy', PAGE_POLICY)
      .sendFile('index.html', DASHBOARD, { cacheControl: false }),
  );
  // Other sites load this under a fixed name, so a new release reaches them within the hour.
  fastify.get('/widget.js', (_request, reply) =>
    reply
      .header('cross-origin-resource-policy', 'cross-origin')
      .sendFile('widget.js', DASHBOARD, { immutable: false, maxAge: '1h' }),
  );
}

/** The example of a site with the search box, for the demo. */
export function serveShop(app: NestFastifyApplication): void {
  void app.getHttpAdapter().getInstance().register(fastifyStatic, {
    root: SHOP,
    prefix: '/shop',
    redirect: true,
    decorateReply: false,
  });
}

/** The document is built when it is first asked for, which keeps it out of start-up. */
export function serveDocs(app: NestFastifyApplication, version: string): void {
  const outline = new DocumentBuilder()
    .setTitle('Hotsearch')
    .setDescription('Hot-search rankings from your own search and access logs. GraphQL is at /graphql.')
    .setVersion(version)
    .addBearerAuth({
      type: 'http',
      scheme: 'bearer',
      bearerFormat: undefined,
      description: 'What "hotsearch token" prints, or the value of --token.',
    })
    .build();
  const build = (): OpenAPIObject =>
    SwaggerModule.createDocument(app, outline, { operationIdFactory: (_controller, method) => method });
  SwaggerModule.setup('docs', app, build, {
    customSiteTitle: 'Hotsearch API',
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    // The default sends the document's address to a validator on the internet.
    swaggerOptions: { validatorUrl: null },
  });
}
