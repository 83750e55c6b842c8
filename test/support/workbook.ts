import { zipOf } from './zip.js';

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
