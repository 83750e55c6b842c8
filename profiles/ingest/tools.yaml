# yaml-language-server: $schema=../ingest.schema.json
# The outside tools that an ingest uses where they are installed.
tools:
  jhove:
    command: jhove
    version: { args: [-h, xml], pattern: '<jhove[^>]* release="([^"]+)"' }
    # Left to choose, JHOVE falls back on a module that calls any bytes valid.
    modules:
      AIFF-hul: [audio/x-aiff, aif, aiff]
      GIF-hul: [image/gif, gif]
      JPEG-hul: [image/jpeg, jpg, jpeg]
      JPEG2000-hul: [image/jp2, image/jpx, jp2, jpx, jpf]
      PDF-hul: [application/pdf, pdf]
      TIFF-hul: [image/tiff, tif, tiff]
      WAVE-hul: [audio/x-wav, audio/wav, wav]
      XML-hul: [application/xml, text/xml, xml]
    wellFormedness:
      args: &jhove [-m, '{module}', -h, xml, '{file}']
      results:
        - { output: '<status>Well-Formed', outcome: success }
        - { output: '<status>Not well-formed', outcome: failure }
      note: &jhoveNote '<(?:status|message(?: [^>]*)?)>([^<]+)'
    validation:
      args: *jhove
      results:
        - { output: '<status>Well-Formed and valid', outcome: success }
        - { output: '<status>(Well-Formed, but not valid|Not well-formed)', outcome: failure }
        - { output: '<status>Well-Formed<', outcome: none }
      note: *jhoveNote
    properties:
      args: *jhove
      values:
        format: '<format>([^<]+)'
        version: '<version>([^<]+)'
        profile: '<profile>([^<]+)'
        width: '<mix:imageWidth>(\d+)'
        height: '<mix:imageHeight>(\d+)'

  qpdf:
    command: qpdf
    version: { args: [--version], pattern: 'qpdf version (\S+)' }
    formats: [application/pdf]
    extensions: [pdf]
    wellFormedness: &qpdf
      args: [--check, '{file}']
      results:
        - { exit: [0], outcome: success }
        - { exit: [3], outcome: warning }
        - { exit: [2], outcome: failure }
      note: '^(?:WARNING|ERROR|qpdf): .*'
    validation: *qpdf
    properties:
      args: [--check, '{file}']
      values:
        version: '^PDF Version: (.+)'
        encryption: '^File is (not encrypted)'
        linearization: '^File is ((?:not )?linearized)'

  # Validity needs a schema, and a donor's file must not choose what is read, so only the form is checked.
  xmllint:
    command: xmllint
    version: { args: [--version], pattern: 'libxml version (\S+)' }
    formats: [application/xml, text/xml, application/xhtml+xml, image/svg+xml]
    extensions: [xml, xhtml, svg]
    wellFormedness:
      args: [--noout, --nonet, '{file}']
      results:
        - { output: 'Huge input lookup|huge text node|Excessive depth|use XML_PARSE_HUGE', outcome: none }
        - { exit: [0], output: 'namespace error', outcome: warning }
        - { exit: [0], outcome: success }
        - { exit: [1, 4], outcome: failure }
      note: '^\S+:(\d+: .*)'

  pngcheck:
    command: pngcheck
    version: { args: [-h], pattern: 'PNGcheck, version (\S+)' }
    formats: [image/png]
    extensions: [png]
    wellFormedness: &pngcheck
      args: ['{file}']
      results:
        - { exit: [0], outcome: success }
        - { exit: [1], outcome: warning }
        - { exit: [2], outcome: failure }
      note: '^(?!OK: |ERROR: ).+'
    validation: *pngcheck
    properties:
      args: ['{file}']
      values:
        width: '^OK: .* \((\d+)x\d+, '
        height: '^OK: .* \(\d+x(\d+), '
        colour: '^OK: .* \(\d+x\d+, ([^,]+)'

  jpeginfo:
    command: jpeginfo
    version: { args: [--version], pattern: 'jpeginfo v(\S+)' }
    formats: [image/jpeg]
    extensions: [jpg, jpeg]
    # It exits with 0 even where it read nothing, so its word counts too.
    wellFormedness: &jpeginfo
      args: [-c, '{file}']
      results:
        - { exit: [0], output: '\bOK\b', outcome: success }
        - { output: '\bWARNING\b +Corrupt JPEG data: \d+ extraneous bytes', outcome: warning }
        - { output: '\b(ERROR|WARNING)\b', outcome: failure }
      note: '\b(?:ERROR|WARNING)\b.*'
    validation: *jpeginfo
    properties:
      args: [-c, '{file}']
      values:
        width: ' ([1-9]\d*) x +\d+ '
        height: ' \d+ x +([1-9]\d*) '
        bitsPerPixel: ' ([1-9]\d*)bit '

  tiffinfo:
    command: tiffinfo
    version: { args: [-h], pattern: 'LIBTIFF, Version (\S+)' }
    formats: [image/tiff]
    extensions: [tif, tiff]
    # Without -D it does not read the image data, and passes a file that is cut short.
    wellFormedness: &tiffinfo
      args: [-D, '{file}']
      results:
        - { exit: [0], outcome: success }
        - { exit: [1], outcome: failure }
      note: '^[^\s=].*: .+'
    validation: *tiffinfo
    properties:
      args: [-D, '{file}']
      values:
        width: 'Image Width: (\d+)'
        height: 'Image Length: (\d+)'
        resolution: '^ *Resolution: (.+)'
        bitsPerSample: 'Bits/Sample: (\d+)'
        compression: 'Compression Scheme: (.+)'
