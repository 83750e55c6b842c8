/** Finds named streams in an OLE2 compound file ([MS-CFB]), reading only the sectors that it needs. */
import { UnreadableContainer, type ContainerReader, type SeekableBytes } from './content.js';

const HEADER_SIZE = 512;
const TABLES_IN_HEADER = 109;
const ENTRY_SIZE = 128;
const MINI_SECTOR_SIZE = 64;
const MINI_STREAM_CUTOFF = 4096;
/** Numbers from here up mark the end of a chain, a free sector or no entry. */
const NONE = 0xfffffffa;
const [STORAGE, STREAM] = [1, 2];
const PAGES_KEPT = 1024;
/** A chain remembers one sector in this many, so that seeking backwards need not start from its first. */
const MARK_EVERY = 64;

/** Sectors of one size, and the table that links them into chains. */
interface Sectors {
  readonly size: number;
  /** Sector 0 starts at its first byte. */
  readonly content: SeekableBytes;
  readonly next: (sector: number) => Promise<number>;
}

async function exactly(content: SeekableBytes, start: number, length: number): Promise<Buffer> {
  const bytes = await content.read(start, length);
  if (bytes.length < length) throw new UnreadableContainer('it is cut short');
  return bytes;
}

/** Looks sectors up in an allocation table that is loaded a page at a time. */
function tableOf(pageSize: number, load: (page: number) => Promise<Buffer>): Sectors['next'] {
  const pages = new Map<number, Buffer>();
  return async (sector) => {
    const number = Math.floor((sector * 4) / pageSize);
    let page = pages.get(number);
    if (!page) {
      if (pages.size >= PAGES_KEPT) pages.clear();
      pages.set(number, (page = await load(number)));
    }
    return page.readUInt32LE((sector * 4) % pageSize);
  };
}

/** The bytes of a chain. No chain is longer than the file, which also ends one that runs in a circle. */
function chainOf(sectors: Sectors, first: number, claimedSize = Infinity): SeekableBytes {
  const size = Math.min(claimedSize, sectors.content.size);
  const marks = [first];
  let [index, sector] = [0, first];

  async function seek(wanted: number): Promise<number> {
    const mark = Math.min(Math.floor(wanted / MARK_EVERY), marks.length - 1);
    if (wanted < index || mark * MARK_EVERY > index)
      [index, sector] = [mark * MARK_EVERY, marks[mark] ?? first];
    while (index < wanted && sector < NONE) {
      sector = await sectors.next(sector);
      index += 1;
      if (index % MARK_EVERY === 0) marks[index / MARK_EVERY] = sector;
    }
    if (sector >= NONE) throw new UnreadableContainer('a chain of sectors ends too soon');
    return sector;
  }

  return {
    size,
    async read(start, length) {
      const end = Math.min(start + length, size);
      const extents: { start: number; length: number }[] = [];
      for (let at = start; at < end;) {
        const skipped = at % sectors.size;
        const from = (await seek((at - skipped) / sectors.size)) * sectors.size + skipped;
        const count = Math.min(sectors.size - skipped, end - at);
        const previous = extents.at(-1);
        if (previous && previous.start + previous.length === from) previous.length += count;
        else extents.push({ start: from, length: count });
        at += count;
      }
      const pieces: Buffer[] = [];
      for (const extent of extents) pieces.push(await exactly(sectors.content, extent.start, extent.length));
      return Buffer.concat(pieces);
    },
  };
}

function mainSectors(file: SeekableBytes, header: Buffer): Sectors {
  const size = 2 ** header.readUInt16LE(30);
  if (size !== 512 && size !== 4096) throw new UnreadableContainer('its header is damaged');
  const content: SeekableBytes = {
    size: Math.max(0, file.size - size),
    read: (start, length) => file.read(start + size, length),
  };
  // The header says where the first pages of the table lie. A list of sectors says it for the others.
  const pages = Array.from({ length: TABLES_IN_HEADER }, (_, page) => header.readUInt32LE(76 + page * 4));
  let list = header.readUInt32LE(68);
  const next = tableOf(size, async (page) => {
    if ((page * size * size) / 4 > content.size) throw new UnreadableContainer('it is cut short');
    while (page >= pages.length && list < NONE) {
      const listed = await exactly(content, list * size, size);
      for (let at = 0; at < size - 4; at += 4) pages.push(listed.readUInt32LE(at));
      list = listed.readUInt32LE(size - 4);
    }
    return exactly(content, (pages[page] ?? NONE) * size, size);
  });
  return { size, content, next };
}

async function directoryEntry(directory: SeekableBytes, id: number, sectorSize: number) {
  const entry = await exactly(directory, id * ENTRY_SIZE, ENTRY_SIZE);
  const name = entry.toString('utf16le', 0, Math.min(entry.readUInt16LE(64), 64));
  return {
    // As DROID names them: `\x01CompObj` is `CompObj`.
    name: name.replace(/^[\p{Cc} ]+|[\p{Cc} ]+$/gu, ''),
    type: entry.readUInt8(66),
    siblings: [entry.readUInt32LE(68), entry.readUInt32LE(72)],
    child: entry.readUInt32LE(76),
    first: entry.readUInt32LE(116),
    // Old writers leave rubbish in the upper half of a size.
    size: sectorSize === 512 ? entry.readUInt32LE(120) : Number(entry.readBigUInt64LE(120)),
  };
}

export const readOle2: ContainerReader = async (file, paths) => {
  const header = await exactly(file, 0, HEADER_SIZE);
  const main = mainSectors(file, header);
  const directory = chainOf(main, header.readUInt32LE(48));
  const root = await directoryEntry(directory, 0, main.size);
  const miniTable = chainOf(main, header.readUInt32LE(60));
  const mini: Sectors = {
    size: MINI_SECTOR_SIZE,
    content: chainOf(main, root.first, Math.ceil(root.size / MINI_SECTOR_SIZE) * MINI_SECTOR_SIZE),
    next: tableOf(main.size, (page) => exactly(miniTable, page * main.size, main.size)),
  };

  const entries = new Map<string, SeekableBytes>();
  const seen = new Set([0]);
  const waiting = [{ id: root.child, folder: '' }];
  for (let next; (next = waiting.pop());) {
    const { id, folder } = next;
    if (id >= NONE || seen.has(id)) continue;
    seen.add(id);
    const { name, type, siblings, child, first, size } = await directoryEntry(directory, id, main.size);
    const path = folder + name;
    waiting.push(...siblings.map((sibling) => ({ id: sibling, folder })));
    if (type === STREAM && paths.has(path)) {
      entries.set(path, chainOf(size < MINI_STREAM_CUTOFF ? mini : main, first, size));
    } else if (type === STORAGE) {
      if (paths.has(path)) entries.set(path, chainOf(main, NONE, 0));
      const inside = `${path}/`;
      if ([...paths].some((wanted) => wanted.startsWith(inside))) waiting.push({ id: child, folder: inside });
    }
  }
  return entries;
};
