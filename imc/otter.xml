<?xml version="1.0" encoding="UTF-8"?>
<!-- The fish-tag messages of NTNU's Otter, in their layout of 25 May 2020. The protocols 9 and 10 are Lutra's. -->
<messages>
  <message id="2007" abbrev="TBRFishTag" name="TBR Fish Tag" category="Sensors">
    <description>One tag heard by the hydrophone, with the vessel's position at that time.</description>
    <field abbrev="serial_no" name="Receiver Serial Number" type="uint32_t"/>
    <field abbrev="unix_timestamp" name="Receiver Time" type="uint32_t" unit="s"/>
    <field abbrev="millis" name="Receiver Milliseconds" type="uint16_t" unit="ms"/>
    <field abbrev="trans_protocol" name="Tag Protocol" type="uint8_t" unit="Enumerated" prefix="TBR">
      <value id="1" abbrev="R256" name="R256"/>
      <value id="2" abbrev="R04K" name="R04K"/>
      <value id="3" abbrev="S64K" name="S64K"/>
      <value id="4" abbrev="R64K" name="R64K"/>
      <value id="5" abbrev="R01M" name="R01M"/>
      <value id="6" abbrev="S256" name="S256"/>
      <value id="7" abbrev="HS256" name="HS256"/>
      <value id="8" abbrev="DS256" name="DS256"/>
      <value id="9" abbrev="OPi" name="OPi"/>
      <value id="10" abbrev="OPs" name="OPs"/>
    </field>
    <field abbrev="trans_id" name="Tag Id" type="uint32_t"/>
    <field abbrev="trans_data" name="Tag Data" type="uint16_t"/>
    <field abbrev="SNR" name="Signal To Noise Ratio" type="uint8_t" unit="dB"/>
    <field abbrev="trans_freq" name="Tag Frequency" type="uint8_t" unit="kHz"/>
    <field abbrev="recv_mem_addr" name="Receiver Counter" type="uint16_t"/>
    <field abbrev="lat" name="Vessel Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Vessel Longitude" type="fp64_t" unit="rad"/>
  </message>

  <message id="2008" abbrev="TBRSensor" name="TBR Sensor" category="Sensors">
    <description>The hydrophone's report of water temperature and noise.</description>
    <field abbrev="serial_no" name="Receiver Serial Number" type="uint32_t"/>
    <field abbrev="unix_timestamp" name="Receiver Time" type="uint32_t" unit="s"/>
    <field abbrev="temperature" name="Water Temperature" type="fp32_t" unit="°C"/>
    <field abbrev="avg_noise_level" name="Mean Noise" type="uint8_t"/>
    <field abbrev="peak_noise_level" name="Peak Noise" type="uint8_t"/>
    <field abbrev="recv_listen_freq" name="Listening Frequency" type="uint8_t" unit="kHz"/>
    <field abbrev="recv_mem_addr" name="Receiver Counter" type="uint16_t"/>
  </message>
</messages>
