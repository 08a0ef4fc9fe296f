<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about whether the systems of a fleet agree, from 2485 to 2489. A digest of 0 means none. -->
<messages>
  <message id="2485" abbrev="HeldDigests" name="Held Digests" category="Vehicle Supervision">
    <description>What a running system holds. It goes to each of its stations when the link comes up, when anything in
      it changes, and when asked for.</description>
    <field abbrev="release" name="Release" type="plaintext"/>
    <field abbrev="chart" name="Chart" type="uint32_t"/>
    <field abbrev="sheet" name="Tag Sheet" type="uint32_t"/>
    <field abbrev="zones" name="Zones" type="uint32_t"/>
    <field abbrev="configuration" name="Configuration" type="uint32_t"/>
    <field abbrev="stale" name="Parts Whose Files Have Changed Since The Start, As In Agreement" type="uint8_t"/>
    <field abbrev="unreadable" name="Parts That Cannot Be Read" type="uint8_t"/>
    <field abbrev="changed_keys" name="Keys Set Outside The Profile, Without Their Values" type="plaintext"/>
    <field abbrev="zones_file" name="Zones That Its Configuration Gives, Before Any From An Operator" type="uint32_t"/>
    <field abbrev="asks" name="Asks For ExpectedDigests" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2486" abbrev="ExpectedDigests" name="Expected Digests" category="Vehicle Supervision">
    <description>What a station expects one system to hold.</description>
    <field abbrev="release" name="The Station's Release" type="plaintext"/>
    <field abbrev="chart" name="Chart" type="uint32_t"/>
    <field abbrev="sheet" name="Tag Sheet" type="uint32_t"/>
    <field abbrev="zones" name="Zones" type="uint32_t"/>
    <field abbrev="configuration" name="Configuration" type="uint32_t"/>
    <field abbrev="compared" name="Parts That Count, As In Agreement" type="uint8_t"/>
    <field abbrev="from_boats" name="Parts Whose Digest Is That Of The Other Boats" type="uint8_t"/>
    <field abbrev="asks" name="Asks For HeldDigests" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2487" abbrev="Agreement" name="Agreement" category="Vehicle Supervision">
    <description>What one system holds, and whether that agrees. Each system publishes its own, and a station also one
      for each of its peers.</description>
    <field abbrev="system" name="System's Id" type="uint16_t"/>
    <field abbrev="name" name="System's Name" type="plaintext"/>
    <field abbrev="verdict" name="Verdict" type="uint8_t" unit="Enumerated" prefix="AV">
      <value id="0" abbrev="UNKNOWN" name="The other end has not been heard"/>
      <value id="1" abbrev="AGREES" name="Agrees"/>
      <value id="2" abbrev="DISAGREES" name="Disagrees"/>
      <value id="3" abbrev="NO_DIGESTS" name="The other end sends no digests"/>
      <value id="4" abbrev="ALONE" name="It has nobody to agree with"/>
    </field>
    <field abbrev="in_touch" name="The Link Is Up" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="differing" name="Parts That Differ" type="uint8_t" unit="Bitfield" prefix="AP">
      <value id="0x01" abbrev="CHART" name="Chart"/>
      <value id="0x02" abbrev="SHEET" name="Tag sheet"/>
      <value id="0x04" abbrev="ZONES" name="Zones"/>
      <value id="0x08" abbrev="CONFIGURATION" name="Configuration"/>
    </field>
    <field abbrev="detail" name="The Verdict In Words" type="plaintext"/>
    <field abbrev="release" name="Release" type="plaintext"/>
    <field abbrev="chart" name="Chart" type="uint32_t"/>
    <field abbrev="sheet" name="Tag Sheet" type="uint32_t"/>
    <field abbrev="zones" name="Zones" type="uint32_t"/>
    <field abbrev="configuration" name="Configuration; 0 If No Digests Are Known" type="uint32_t"/>
    <field abbrev="stale" name="Parts Whose Files Have Changed Since The Start" type="uint8_t"/>
    <field abbrev="unreadable" name="Parts That Cannot Be Read" type="uint8_t"/>
    <field abbrev="changed_keys" name="Keys Set Outside The Profile" type="plaintext"/>
    <field abbrev="zones_file" name="Zones That Its Configuration Gives, Before Any From An Operator" type="uint32_t"/>
  </message>

  <message id="2488" abbrev="AgreementQuery" name="Agreement Query" category="Vehicle Supervision">
    <description>Asks for the Agreement at one place in a system's table, in which its own comes first. The answer is
      that, and then this message with the table's length.</description>
    <field abbrev="place" name="Place, From 0" type="uint16_t"/>
    <field abbrev="count" name="Length Of The Table; 0 In A Question" type="uint16_t"/>
  </message>
</messages>
