import { crc32, deflateRawSync } from 'node:zlib';

function littleEndian(...fields) {
  return Buffer.concat(
    fields.map(([value, size]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A zip file of the given texts, by name. */
export function zipOf(files) {
  const [bodies, directory] = [[], []] as Buffer[][];
  let offset = 0;
  for (const [path, text] of Object.entries<string>(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(content);
    const shared = littleEndian(
      [20, 2],
      [0, 2],
      [8, 2],
      [0x210000, 4],
      [crc32(content), 4],
      [packed.length, 4],
      [content.length, 4],
      [name.length, 2],
      [0, 2],
    );
    const body = Buffer.concat([Buffer.from('PK\x03\x04'), shared, name, packed]);
    directory.push(
      Buffer.concat([
        Buffer.from('PK\x01\x02\x14\0'),
        shared,
        Buffer.alloc(10),
        littleEndian([offset, 4]),
        name,
      ]),
    );
    bodies.push(body);
    offset += body.length;
  }
  const [count, size] = [directory.length, Buffer.concat(directory).length];
  const end = littleEndian([0, 4], [count, 2], [count, 2], [size, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...bodies, ...directory, Buffer.from('PK\x05\x06'), end]);
}

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATED = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function relationships(targets) {
  const items = targets.map(
    ([type, path], index) => `<Relationship Id="r${index}" Type="${RELATED}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${items.join('')}</Relationships>`;
}

/** A row of cells: text, or else `{ xml }` as it stands. */
export function row(...cells) {
  return `<row>${cells.map((cell) => cell.xml ?? `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join('')}</row>`;
}

/** An .xlsx file from each sheet's rows, by name. Style 1 is a date, 2 a date and time, 3 a time and 4 `00000`. */
export function workbookOf(sheets, { strings = '', date1904 = false } = {}) {
  const names = Object.keys(sheets);
  const tabs = names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`);
  const parts = names.map((name, index) => [
    `xl/worksheets/sheet${index}.xml`,
    `<worksheet ${MAIN}><sheetData>${sheets[name].join('')}</sheetData></worksheet>`,
  ]);
  const formats =
    '<numFmt numFmtId="164" formatCode="[$-409]d/m/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="00000"/>';
  const styles = [0, 14, 164, 21, 165].map((id) => `<xf numFmtId="${id}"/>`).join('');
  return zipOf({
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATED}"><workbookPr date1904="${date1904}"/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...parts.map(([path]) => ['worksheet', `/${path}`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ]),
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${formats}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings}</sst>`,
    ...Object.fromEntries(parts),
  });
}
