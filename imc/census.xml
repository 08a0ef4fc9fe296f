<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about a census of tags, from 2440 to 2459. Times are Unix time by the satellites. -->
<messages>
  <message id="2440" abbrev="Census" name="Census Maneuver" category="Maneuvering">
    <description>Maneuver: cover an area, locate each tag that is heard, and move on. Boats that are given the same tags
      and area work together, and agree by HuntOrder and HuntState as in a hunt. An interval, speed, shore weight or
      fading time of zero means the default.</description>
    <field abbrev="tags" name="Tags With Commas, Or 'sheet', Or 'any'" type="plaintext"/>
    <field abbrev="area" name="Corners Of The Area" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="hot_spots" name="Places Where Fish Are Likely" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="interval" name="Longest Time Between Pings" type="fp32_t" unit="s"/>
    <field abbrev="speed" name="Speed Of Sprints" type="fp32_t" unit="m/s"/>
    <field abbrev="shore" name="Weight Of Water At The Shore, Against Open Water" type="fp32_t"/>
    <field abbrev="fade" name="Time In Which Old Effort Fades" type="fp32_t" unit="s"/>
    <field abbrev="duration" name="Duration From That Boat's Start, Or Zero For No End" type="uint32_t" unit="s"/>
    <field abbrev="ending" name="What It Does Then" type="uint8_t" unit="Enumerated" prefix="CE">
      <value id="0" abbrev="WAIT" name="Lies quiet until it is picked up"/>
      <value id="1" abbrev="GO_HOME" name="Sails to the place below"/>
      <value id="2" abbrev="OWN_HOME" name="Sails to its berth at the home that its failsafes have"/>
    </field>
    <field abbrev="lat" name="Latitude Of Home; With Both Zero, Where It Set Out" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Of Home" type="fp64_t" unit="rad"/>
  </message>

  <message id="2441" abbrev="CensusCall" name="Census Call" category="Maneuvering">
    <description>The call that a boat of a census follows: to surround a place and locate a tag, or, with no tag, to
      search on. Any boat may make the next call. The highest serial number wins, and then the lowest caller.</description>
    <field abbrev="serial" name="Serial Number" type="uint32_t"/>
    <field abbrev="caller" name="The Boat That Made It" type="uint16_t"/>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
    <field abbrev="lat" name="Latitude Of The Place" type="fp32_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Of The Place" type="fp32_t" unit="rad"/>
    <field abbrev="radius" name="Distance Of The Boats From It" type="uint16_t" unit="m"/>
    <field abbrev="bearing" name="Bearing Of The Boat With The Lowest Id" type="fp32_t" unit="rad"/>
    <field abbrev="tries" name="Earlier Places At Which The Boats Listened For This Tag" type="uint8_t"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="CCF">
      <value id="0x01" abbrev="ANTICLOCKWISE" name="The other boats follow anticlockwise, by rising id"/>
      <value id="0x02" abbrev="LISTENS" name="The sender has reached its place, and is quiet"/>
    </field>
  </message>

  <message id="2442" abbrev="CensusStop" name="Census Stop" category="Maneuvering">
    <description>Where a boat has listened. Boats repeat each other's stops. Of two with the same boat and beginning, the
      longer one counts.</description>
    <field abbrev="boat" name="The Boat" type="uint16_t"/>
    <field abbrev="began_at" name="When It Fell Quiet" type="uint32_t" unit="s"/>
    <field abbrev="lasted" name="How Long It Was Quiet" type="uint16_t" unit="s"/>
    <field abbrev="lat" name="Latitude" type="fp32_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp32_t" unit="rad"/>
    <field abbrev="range" name="Where It Took Itself To Hear Half Of The Pings" type="uint16_t" unit="m"/>
    <field abbrev="interval" name="Time In Which Each Tag Sends A Whole Ping" type="uint16_t" unit="s"/>
  </message>

  <message id="2443" abbrev="CensusFinding" name="Census Finding" category="Maneuvering">
    <description>What the fleet knows of a tag that the estimator has confirmed. Boats repeat each other's findings. Each
      of its three parts has a time, which is zero if it has not happened, and the later one counts.</description>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
    <field abbrev="heard_at" name="When It Was Last Heard" type="uint32_t" unit="s"/>
    <field abbrev="heard_lat" name="Latitude Of The Estimate Then, However Vague" type="fp32_t" unit="rad"/>
    <field abbrev="heard_lon" name="Longitude Of The Estimate Then" type="fp32_t" unit="rad"/>
    <field abbrev="heard_sigma" name="Its Standard Deviation" type="fp32_t" unit="m"/>
    <field abbrev="located_at" name="When It Was Last Located" type="uint32_t" unit="s"/>
    <field abbrev="lat" name="Latitude Where It Was Located" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Where It Was Located" type="fp64_t" unit="rad"/>
    <field abbrev="sigma" name="Its Standard Deviation" type="fp32_t" unit="m"/>
    <field abbrev="fixes" name="Pings That Have Lately Located It, Up To 4; A Sharp One Counts Twice" type="uint8_t"/>
    <field abbrev="given_up_at" name="When The Boats Last Gave Up Locating It" type="uint32_t" unit="s"/>
    <field abbrev="failures" name="How Often In A Row They Had Then" type="uint8_t"/>
  </message>
</messages>
