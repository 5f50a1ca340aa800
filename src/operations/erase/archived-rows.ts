import { posix } from 'node:path';
import { openArchiver } from '../../archive/archiver.js';
import { type DataFile, readContents, stemOf } from '../../archive/contents.js';
import { ArchiveEraser, type RowEdit } from '../../archive/erasure.js';
import { maskingOf } from '../../archive/layout.js';
import { waitingStreams } from '../../archive/outboxes.js';
import type { ArchiveSettings } from '../../config/options/archive.js';
import type { Target } from '../../connectors/targets/target.js';
import { keywordNormaliser } from '../../etl/count/catalog.js';
import { IDENTIFIERS, networkOf, pseudonymOf } from '../../etl/table/pseudonymise.js';
import { type Row, splitRows } from '../../etl/table/rows.js';
import { decodeSegment } from '../../etl/table/segment.js';
import { storedSpellings } from '../../moderation/stored-spellings.js';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import { Problem } from '../../runtime/errors/problem.js';
import { silentLogger } from '../../runtime/logging/logger.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import { KEYWORDS_BOARD } from '../../state/boards.js';
import { readArchive, fingerprintOf } from '../../state/remembered-archive.js';
import { claimHome } from '../../state/store-home.js';
import type { Store } from '../../state/store.js';
import { Identities } from './identities.js';
import { type Counted, provenanceOf } from './provenance.js';
import { requestCells } from './request-cells.js';
import type { EraseSettings, Person, Scope } from './scope.js';

export const SEARCHED = ['keyword', 'siteKeyword'];

const timeOf = (row: Row): number => Date.parse(row.get('datetime')) / 1000;

/** Where some rows lie. */
export interface Table {
  /** Absent while they wait in the store. */
  file?: string;
  counted: Counted;
}

/** A file keeps this name through erasures, and never gains a row. */
const nameOf = ({ path }: DataFile): string => `${posix.dirname(path)}/${stemOf(path)}`;

/** An erasure's part in the archive, and in the records that wait for it. */
export class ArchivedRows {
  /** Its newer rows have only networks, which other people share. */
  isMasked = false;
  private isGathered = false;
  private readonly eraser: ArchiveEraser;

  /** @param isOwn The store's records go to this archive. */
  constructor(
    private readonly store: Store,
    private readonly target: Target,
    private readonly settings: EraseSettings & ArchiveSettings,
    private readonly scope: Scope,
    readonly isOwn: boolean,
  ) {
    this.eraser = new ArchiveEraser(target);
  }

  get location(): string {
    return this.target.location;
  }

  get leftOut(): Map<string, string> {
    return this.eraser.leftOut;
  }

  /** Whether there is neither an archive, nor a record on its way to begin one. */
  async isMissing(): Promise<boolean> {
    return !(this.isOwn && (await waitingStreams(this.store)).length > 0) && this.eraser.isEmpty();
  }

  /** Throws if a person's rows could not be recognised. */
  async check(): Promise<void> {
    // The store knows of the key before the first masked row has reached the archive.
    const fingerprint =
      (await maskingOf(this.target)) ??
      (this.isOwn ? (await readArchive(this.store.documents))?.keyFingerprint : undefined);
    this.isMasked = Boolean(fingerprint);
    const key = this.settings.archivePrivacyKey;
    if (!fingerprint || !this.scope.person?.sessions.length || (key && fingerprintOf(key) === fingerprint))
      return;
    throw new Problem(
      'invalid_option',
      `Sessions cannot be found in the archive: it is masked, and this process has ${key ? 'another' : 'no'} --archive-privacy-key.`,
    );
  }

  /** Moves the records that wait into the archive, so that there is one place to erase from. */
  async gather(): Promise<void> {
    const { store, settings } = this;
    if (this.isOwn) await claimHome(store);
    if (this.isOwn && (await waitingStreams(store)).length > 0) {
      const archiver = await openArchiver({
        store,
        settings,
        pool: new WorkerPool(0),
        logger: silentLogger,
        clock: Date.now,
      });
      await archiver.drain().finally(() => archiver.stop());
    }
    await this.eraser.recover();
    this.isGathered = true;
  }

  async count(): Promise<number> {
    let rows = 0;
    await this.visit((touched) => (rows += touched.length));
    return rows;
  }

  /** From these files, or from all. */
  async erase(files?: string[]): Promise<number> {
    await this.gather();
    const wanted = files && new Set(files);
    return this.eraser.erase(await this.edit(), (file) => wanted?.has(nameOf(file)) ?? true);
  }

  /** How many masked rows have the network of one of the person's addresses, and so may be theirs. */
  async countMasked(): Promise<number> {
    const networks = new Set(this.isMasked ? this.scope.person?.addresses.map(networkOf) : []);
    let rows = 0;
    if (networks.size > 0)
      await this.visit((_, others) => (rows += others.filter((row) => networks.has(row.get('ip'))).length));
    return rows;
  }

  /** Shows a table at a time: the rows that the erasure touches, and the others. */
  async visit(see: (touched: Row[], others: Row[], table: Table) => void): Promise<void> {
    const edit = await this.edit();
    const contents = await readContents(this.target);
    const countedOf = await provenanceOf(this.store, contents, this.isOwn, this.settings.archivePrivacyKey);
    const split = (rows: Row[], file?: DataFile): void => {
      const [touched, others]: Row[][] = [[], []];
      for (const row of rows) (edit(row) === row ? others : touched).push(row);
      const table: Table = file ? { file: nameOf(file), counted: countedOf(file) } : { counted: 'yes' };
      if (file && touched.length > 0 && !this.eraser.canRewrite(file)) see([], rows, table);
      else see(touched, others, table);
    };
    await this.eraser.visit(split, contents);
    for (const { outbox, stream } of this.isOwn && !this.isGathered ? await waitingStreams(this.store) : []) {
      const segments = await outbox.segments(stream, Infinity);
      for (const { csv, columns } of segments.flatMap(({ data }) => decodeSegment(data))) {
        const names = columns.map(({ name }) => name);
        split(splitRows(asBuffer(csv), names).rows);
      }
    }
  }

  private async edit(): Promise<RowEdit> {
    const { keywords, person, interval } = this.scope;
    const edit = person
      ? this.withoutPerson(person)
      : keywords
        ? await this.withoutKeywords(keywords)
        : () => null;
    if (!interval) return edit;
    return (row) => (timeOf(row) >= interval.from && timeOf(row) < interval.to ? edit(row) : row);
  }

  private withoutPerson(person: Person): RowEdit {
    const { archivePrivacyKey: key } = this.settings;
    const addresses = this.addressesAmong(person.addresses);
    const sessions = new Set(
      person.sessions.flatMap((session) => (key ? [session, pseudonymOf(session, key)] : session)),
    );
    return (row) =>
      addresses.has(row.get('ip')) || IDENTIFIERS.some((name) => sessions.has(row.get(name))) ? null : row;
  }

  /** A row goes if the keyword is what it is about. One that only mentions it loses that cell. */
  private async withoutKeywords(given: string[]): Promise<RowEdit> {
    const keywords = given.filter(Boolean);
    const normalise = keywordNormaliser(KEYWORDS_BOARD, this.settings);
    const searches = this.spelt(KEYWORDS_BOARD, keywords);
    const isSearch = (text: string): boolean => text !== '' && searches.has(normalise(text));
    const addresses = this.addressesAmong(keywords);
    const { ranksAddresses } = await Identities.read(this.store.documents, this.settings);
    return (row) => {
      const isRequest = ['siteKeyword', 'method', 'engine'].every((name) => row.has(name));
      const page = row.has('title') && row.has('project') ? `${row.get('project')}:${row.get('title')}` : '';
      if (keywords.includes(row.get('path')) || keywords.includes(page)) return null;
      if (!isRequest && SEARCHED.some((name) => searches.has(row.get(name)))) return null;
      return row.with({
        ...(isRequest && requestCells(row, isSearch, keywords)),
        ...((isRequest || ranksAddresses) && addresses.has(row.get('ip')) && { ip: '' }),
      });
    };
  }

  /** In a masked archive, an address such as 192.0.2.0 stands for all of its network. */
  private addressesAmong(texts: string[]): Set<string> {
    return new Set([...this.spelt('ips', texts)].filter((ip) => !this.isMasked || networkOf(ip) !== ip));
  }

  private spelt(board: string, texts: string[]): Set<string> {
    const normalise = keywordNormaliser(board, this.settings);
    return new Set(texts.flatMap((text) => storedSpellings(text, normalise)).filter(Boolean));
  }
}
