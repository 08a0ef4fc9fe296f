<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about the operating area and keep-out zones, from 2490 to 2499. -->
<messages>
  <message id="2490" abbrev="Zones" name="Zones" category="Vehicle Supervision">
    <description>The operating area and the keep-out zones. Published by itself, it gives the zones that are in force on
      this system.</description>
    <field abbrev="sent_at" name="Unix Time At Which An Operator Sent Them, Or Zero" type="uint32_t" unit="s"/>
    <field abbrev="author" name="Who Sent Them" type="plaintext"/>
    <field abbrev="area" name="Corners Of The Operating Area, Or None" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="names" name="Names Of The Keep-Out Zones, With Commas" type="plaintext"/>
    <field abbrev="counts" name="Number Of Corners Of Each, A Byte Each" type="rawdata"/>
    <field abbrev="corners" name="Their Corners, Zone After Zone" type="message-list" message-type="PolygonVertex"/>
  </message>

  <message id="2491" abbrev="ZonesControl" name="Zones Control" category="Vehicle Supervision">
    <description>An operator's order to replace all zones of a system, and its answer. Zones with no time get the present
      one. A station passes on to its boats what it has accepted.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="ZCT">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="They are in force"/>
      <value id="2" abbrev="FAILURE" name="They are refused"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="zones" name="The Zones Of A Request" type="message" message-type="Zones"/>
    <field abbrev="info" name="Why They Are Refused" type="plaintext"/>
  </message>

  <message id="2492" abbrev="ZonesState" name="Zones State" category="Vehicle Supervision">
    <description>Which zones a system has, and the places that new zones must leave it. It is sent when that changes, and
      three times a minute.</description>
    <field abbrev="digest" name="Digest Of Its Zones; Empty If It Has None" type="plaintext"/>
    <field abbrev="sent_at" name="Unix Time At Which An Operator Sent Them, Or Zero" type="uint32_t" unit="s"/>
    <field abbrev="refused_at" name="That Time Of The Newer Zones That It Has Refused, Or Zero" type="uint32_t" unit="s"/>
    <field abbrev="refusal" name="Why" type="plaintext"/>
    <field abbrev="home_lat" name="Latitude Of Its Home; With Both Zero, It Has None" type="fp32_t" unit="rad"/>
    <field abbrev="home_lon" name="Longitude Of Its Home" type="fp32_t" unit="rad"/>
    <field abbrev="lat" name="Latitude Of The Boat; With Both Zero, It Is Not Armed" type="fp32_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Of The Boat" type="fp32_t" unit="rad"/>
  </message>
</messages>
