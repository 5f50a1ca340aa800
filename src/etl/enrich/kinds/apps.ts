import { quoted } from '../../../runtime/errors/printable.js';
import { fault, keywordTooLong } from '../../parse/verdict.js';
import { type Kind, textColumns, TIME_COLUMN } from './kind.js';

/** `PACKAGE&HASH&MILLIS,MILLIS`, and `&LAUNCHES` once it is cleaned. */
const APP = /^([^&|]+)&([^&|]*)&([\d,]*)(?:&\d+)?$/;

const listed = (apps: string): string[] => apps.split(';').filter((app) => app.trim() !== '');

export const appsKind: Kind = {
  table: 'app_usage',
  columns: [TIME_COLUMN, ...textColumns('ip', 'province', 'city', 'deviceId', 'brand', 'model', 'apps')],
  derived: [],
  boards: [{ name: 'apps', field: 'package', weight: 'launches' }],

  cleaner({ record, settings }) {
    const apps = record.field('apps');
    return () => {
      const cleaned = [];
      for (const app of listed(apps.text())) {
        const [, name, hash, times] = APP.exec(app.trim()) ?? [];
        if (!name)
          return fault('bad_payload', `Expected PACKAGE&HASH&MILLIS,MILLIS but found ${quoted(app)}`);
        if (Buffer.byteLength(name) > settings.maxKeywordBytes)
          return keywordTooLong(settings.maxKeywordBytes);
        const launches = times.split(',').filter(Boolean);
        cleaned.push(`${name}&${hash}&${launches.join(',')}&${launches.length}`);
      }
      apps.setText(cleaned.join(';'));
      return undefined;
    };
  },

  items: {
    fields: ['package', 'launches'],
    each(record, visit) {
      for (const app of listed(record.field('apps').text())) {
        const [name, , , launches] = app.split('&');
        record.field('package').setText(name);
        record.field('launches').setText(launches);
        visit();
      }
    },
  },
};
