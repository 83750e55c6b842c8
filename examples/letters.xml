<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up package of two scanned letters. As in real archives, one check has three spellings. -->
<mets xmlns="http://www.loc.gov/METS/" xmlns:p="http://www.loc.gov/premis/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" OBJID="letters">
  <amdSec>
    <techMD ID="object-letter1"><mdWrap MDTYPE="PREMIS:OBJECT"><xmlData>
      <p:object xsi:type="p:file">
        <p:objectIdentifier><p:objectIdentifierType>ARK</p:objectIdentifierType><p:objectIdentifierValue>ark:/99999/letter1</p:objectIdentifierValue></p:objectIdentifier>
        <p:objectCharacteristics>
          <p:fixity><p:messageDigestAlgorithm>MD5</p:messageDigestAlgorithm><p:messageDigest>93deaacba9964b573ce0253a13176d2a</p:messageDigest></p:fixity>
          <p:size>18204416</p:size>
          <p:format>
            <p:formatDesignation><p:formatName>Tagged Image File Format</p:formatName></p:formatDesignation>
            <p:formatRegistry><p:formatRegistryName>PRONOM</p:formatRegistryName><p:formatRegistryKey>fmt/353</p:formatRegistryKey></p:formatRegistry>
          </p:format>
        </p:objectCharacteristics>
        <p:originalName>letters/letter-1.tif</p:originalName>
      </p:object>
    </xmlData></mdWrap></techMD>
    <techMD ID="object-letter2"><mdWrap MDTYPE="PREMIS:OBJECT"><xmlData>
      <p:object xsi:type="p:file">
        <p:objectIdentifier><p:objectIdentifierType>ARK</p:objectIdentifierType><p:objectIdentifierValue>ark:/99999/letter2</p:objectIdentifierValue></p:objectIdentifier>
        <p:objectCharacteristics>
          <p:fixity><p:messageDigestAlgorithm>MD5</p:messageDigestAlgorithm><p:messageDigest>e8171fe2757b0661773d4c4616f74a7b</p:messageDigest></p:fixity>
          <p:size>17930240</p:size>
          <p:format>
            <p:formatDesignation><p:formatName>Tagged Image File Format</p:formatName></p:formatDesignation>
            <p:formatRegistry><p:formatRegistryName>PRONOM</p:formatRegistryName><p:formatRegistryKey>fmt/353</p:formatRegistryKey></p:formatRegistry>
          </p:format>
        </p:objectCharacteristics>
        <p:originalName>letters/letter-2.tif</p:originalName>
      </p:object>
    </xmlData></mdWrap></techMD>
    <techMD ID="object-letter1jp2"><mdWrap MDTYPE="PREMIS:OBJECT"><xmlData>
      <p:object xsi:type="p:file">
        <p:objectIdentifier><p:objectIdentifierType>ARK</p:objectIdentifierType><p:objectIdentifierValue>ark:/99999/letter1jp2</p:objectIdentifierValue></p:objectIdentifier>
        <p:objectCharacteristics>
          <p:fixity><p:messageDigestAlgorithm>MD5</p:messageDigestAlgorithm><p:messageDigest>7cf202f2dae2f42ea48d382208b2d261</p:messageDigest></p:fixity>
          <p:size>6120448</p:size>
          <p:format>
            <p:formatDesignation><p:formatName>JP2 (JPEG 2000 part 1)</p:formatName></p:formatDesignation>
            <p:formatRegistry><p:formatRegistryName>PRONOM</p:formatRegistryName><p:formatRegistryKey>x-fmt/392</p:formatRegistryKey></p:formatRegistry>
          </p:format>
        </p:objectCharacteristics>
        <p:originalName>letters/letter-1.jp2</p:originalName>
      </p:object>
    </xmlData></mdWrap></techMD>
    <digiprovMD ID="event-1"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>bcdbe96b-d9c6-559d-8c45-c4ed4d05e9b5</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>ingestion</p:eventType>
        <p:eventDateTime>2025-10-06T09:12:00+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>Two scans received</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>archive</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-2"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>6738eb0e-700c-5ff0-b293-b1a4cd1df359</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>virus check</p:eventType>
        <p:eventDateTime>2025-10-06T09:13:10+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>Pass</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>No virus found</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>scanner</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-3"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>09070e2d-0c80-5feb-912d-0a3d86b525d4</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>format identification</p:eventType>
        <p:eventDateTime>2025-10-06T09:14:01+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>fmt/353</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>workflow</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-4"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>553e82d4-1510-5b58-9dce-e25df748437b</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>format identification</p:eventType>
        <p:eventDateTime>2025-10-06T09:14:02+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>fmt/353</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>workflow</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter2</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-5"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>83091cb3-d8f4-55d1-8bd2-6cdbb368c8df</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>validation</p:eventType>
        <p:eventDateTime>2025-10-06T09:15:01+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>Well-formed and valid</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>workflow</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-6"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>3c8ac562-3634-5e67-8929-14759ac0e4ba</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>validation</p:eventType>
        <p:eventDateTime>2025-10-06T09:15:02+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>warning</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The date tag is not in the standard form</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>workflow</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter2</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-7"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>862c619f-dbad-5f70-a59b-cf4f063aa27a</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>migration</p:eventType>
        <p:eventDateTime>2026-01-19T14:30:00+01:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>Lossless JPEG 2000 copy made</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>workflow</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue><p:linkingObjectRole>source</p:linkingObjectRole></p:linkingObjectIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1jp2</p:linkingObjectIdentifierValue><p:linkingObjectRole>outcome</p:linkingObjectRole></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-8"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>bd209991-c170-56e3-9940-7f2c45969d73</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>integrityCheck</p:eventType>
        <p:eventDateTime>2026-04-07T02:00:11+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>fail</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The MD5 differs from the one recorded</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>audit</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-9"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>a94db212-40e8-59dc-88ce-98ee7aeefa56</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>integrityCheck</p:eventType>
        <p:eventDateTime>2026-04-07T02:00:12+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The MD5 matches</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>audit</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter2</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-10"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>cf708290-231d-56a6-8b83-1e3d5126451b</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>recovery</p:eventType>
        <p:eventDateTime>2026-04-07T10:41:00+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>Restored from the second copy</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>archive</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-11"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>7e6e71af-c8c3-5072-a7b9-b0605eb9e156</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>fixity_check</p:eventType>
        <p:eventDateTime>2026-04-07T10:45:30+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>Pass</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The MD5 matches</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>audit</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-12"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>cc214af6-9dee-5eba-8cb5-247dd0466e0c</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>fixity check</p:eventType>
        <p:eventDateTime>2026-10-06T02:00:09+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>success</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The MD5 matches</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>audit</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter1jp2</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="event-13"><mdWrap MDTYPE="PREMIS:EVENT"><xmlData>
      <p:event>
        <p:eventIdentifier><p:eventIdentifierType>UUID</p:eventIdentifierType><p:eventIdentifierValue>2407654c-e30c-5213-817b-ecf7fd391395</p:eventIdentifierValue></p:eventIdentifier>
        <p:eventType>fixity check</p:eventType>
        <p:eventDateTime>2026-10-06T02:00:14+02:00</p:eventDateTime>
        <p:eventOutcomeInformation><p:eventOutcome>failure</p:eventOutcome><p:eventOutcomeDetail><p:eventOutcomeDetailNote>The file is missing</p:eventOutcomeDetailNote></p:eventOutcomeDetail></p:eventOutcomeInformation>
        <p:linkingAgentIdentifier><p:linkingAgentIdentifierType>local</p:linkingAgentIdentifierType><p:linkingAgentIdentifierValue>audit</p:linkingAgentIdentifierValue></p:linkingAgentIdentifier>
        <p:linkingObjectIdentifier><p:linkingObjectIdentifierType>ARK</p:linkingObjectIdentifierType><p:linkingObjectIdentifierValue>ark:/99999/letter2</p:linkingObjectIdentifierValue></p:linkingObjectIdentifier>
      </p:event>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="agent-archive"><mdWrap MDTYPE="PREMIS:AGENT"><xmlData>
      <p:agent>
        <p:agentIdentifier><p:agentIdentifierType>local</p:agentIdentifierType><p:agentIdentifierValue>archive</p:agentIdentifierValue></p:agentIdentifier>
        <p:agentName>Example Archive</p:agentName><p:agentType>organization</p:agentType>
      </p:agent>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="agent-scanner"><mdWrap MDTYPE="PREMIS:AGENT"><xmlData>
      <p:agent>
        <p:agentIdentifier><p:agentIdentifierType>local</p:agentIdentifierType><p:agentIdentifierValue>scanner</p:agentIdentifierValue></p:agentIdentifier>
        <p:agentName>Virus scanner</p:agentName><p:agentType>software</p:agentType>
      </p:agent>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="agent-workflow"><mdWrap MDTYPE="PREMIS:AGENT"><xmlData>
      <p:agent>
        <p:agentIdentifier><p:agentIdentifierType>local</p:agentIdentifierType><p:agentIdentifierValue>workflow</p:agentIdentifierValue></p:agentIdentifier>
        <p:agentName>Ingest workflow</p:agentName><p:agentType>software</p:agentType>
      </p:agent>
    </xmlData></mdWrap></digiprovMD>
    <digiprovMD ID="agent-audit"><mdWrap MDTYPE="PREMIS:AGENT"><xmlData>
      <p:agent>
        <p:agentIdentifier><p:agentIdentifierType>local</p:agentIdentifierType><p:agentIdentifierValue>audit</p:agentIdentifierValue></p:agentIdentifier>
        <p:agentName>Nightly audit</p:agentName><p:agentType>software</p:agentType>
      </p:agent>
    </xmlData></mdWrap></digiprovMD>
  </amdSec>
  <fileSec><fileGrp>
    <file ID="file-letter1" ADMID="object-letter1"><FLocat LOCTYPE="URL" xlink:href="letters/letter-1.tif"/></file>
    <file ID="file-letter2" ADMID="object-letter2"><FLocat LOCTYPE="URL" xlink:href="letters/letter-2.tif"/></file>
    <file ID="file-letter1jp2" ADMID="object-letter1jp2"><FLocat LOCTYPE="URL" xlink:href="letters/letter-1.jp2"/></file>
  </fileGrp></fileSec>
  <structMap><div><fptr FILEID="file-letter1"/><fptr FILEID="file-letter2"/><fptr FILEID="file-letter1jp2"/></div></structMap>
</mets>
