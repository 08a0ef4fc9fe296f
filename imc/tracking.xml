<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about tagged fish, from 2130 to 2139. -->
<messages>
  <message id="2130" abbrev="FishEstimate" name="Fish Estimate" category="Sensors">
    <description>A TagEstimate with only the tag's number, so it does not tell protocols apart.</description>
    <field abbrev="tag" name="Tag Id" type="uint32_t"/>
    <field abbrev="ping_time" name="When The Ping Was Sent" type="fp64_t" unit="s"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="depth" name="Depth" type="fp32_t" unit="m"/>
    <field abbrev="north_speed" name="Speed North" type="fp32_t" unit="m/s"/>
    <field abbrev="east_speed" name="Speed East" type="fp32_t" unit="m/s"/>
    <field abbrev="sigma" name="Standard Deviation On Each Axis" type="fp32_t" unit="m"/>
    <field abbrev="receivers" name="Receivers That Heard The Ping" type="uint8_t"/>
    <field abbrev="shortest_interval" name="Shortest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
    <field abbrev="longest_interval" name="Longest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
  </message>

  <message id="2131" abbrev="Hunt" name="Hunt Maneuver" category="Maneuvering">
    <description>Maneuver: search an area for tags, and follow the one that is found. Boats that are given the same tags
      and area hunt together. A distance, speed or interval of zero means the boat's own default.</description>
    <field abbrev="tags" name="Tags, With Commas, The Most Wanted First" type="plaintext"/>
    <field abbrev="area" name="Corners Of The Area" type="message-list" message-type="PolygonVertex"/>
    <field abbrev="interval" name="Longest Time Between Pings" type="fp32_t" unit="s"/>
    <field abbrev="distance" name="Distance To Keep From The Fish" type="fp32_t" unit="m"/>
    <field abbrev="speed" name="Speed Of Sprints" type="fp32_t" unit="m/s"/>
    <field abbrev="widen" name="How Much The Area Grows After A Search In Vain" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration From That Boat's Start, Or Zero For No End" type="uint32_t" unit="s"/>
    <field abbrev="ending" name="What It Does Then" type="uint8_t" unit="Enumerated" prefix="HE">
      <value id="0" abbrev="WAIT" name="Lies quiet until it is picked up"/>
      <value id="1" abbrev="GO_HOME" name="Sails to the place below"/>
      <value id="2" abbrev="OWN_HOME" name="Sails to its berth at the home that its failsafes have"/>
    </field>
    <field abbrev="lat" name="Latitude Of Home; With Both Zero, Where It Set Out" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude Of Home" type="fp64_t" unit="rad"/>
  </message>

  <message id="2132" abbrev="HuntState" name="Hunt State" category="Maneuvering">
    <description>What a boat does in a hunt, for the other boats and the operator. A place that it does not have is
      zero.</description>
    <field abbrev="hunt" name="Checksum Of The Tags And Area" type="uint16_t"/>
    <field abbrev="phase" name="Phase" type="uint8_t" unit="Enumerated" prefix="HP">
      <value id="0" abbrev="AWAY" name="It takes no part"/>
      <value id="1" abbrev="TRANSIT" name="On its way to the area"/>
      <value id="2" abbrev="SEARCH" name="Searching the area"/>
      <value id="3" abbrev="CONTACT" name="Alone with the tag, or on its way to it"/>
      <value id="4" abbrev="FORMATION" name="Round the fish with others"/>
      <value id="5" abbrev="LOST" name="Searching outward from the last estimate"/>
      <value id="6" abbrev="END" name="Waiting for pickup, or sailing home"/>
    </field>
    <field abbrev="tag" name="The Tag That It Follows Or Has Lost" type="uint32_t"/>
    <field abbrev="lat" name="Latitude" type="fp32_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp32_t" unit="rad"/>
    <field abbrev="goal_lat" name="Latitude Of Its Next Stop" type="fp32_t" unit="rad"/>
    <field abbrev="goal_lon" name="Longitude Of Its Next Stop" type="fp32_t" unit="rad"/>
    <field abbrev="listened_lat" name="Latitude Where It Last Listened In Vain" type="fp32_t" unit="rad"/>
    <field abbrev="listened_lon" name="Longitude Where It Last Listened In Vain" type="fp32_t" unit="rad"/>
    <field abbrev="bearing" name="Bearing Of Its Station From The Fish" type="fp32_t" unit="rad"/>
    <field abbrev="round" name="Searches Finished In Vain" type="uint8_t"/>
    <field abbrev="covered" name="Chance That This Search Would Have Heard The Tag" type="uint8_t" unit="%"/>
  </message>

  <message id="2133" abbrev="Listen" name="Listen Maneuver" category="Maneuvering">
    <description>Maneuver: lie as a listening buoy. The boat drifts across a circle, and creeps back with little
      thrust.</description>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="radius" name="Radius" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration, Or Zero For No End" type="uint16_t" unit="s"/>
    <field abbrev="speed" name="Speed On The Way There" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
  </message>

  <message id="2134" abbrev="HuntOrder" name="Hunt Order" category="Maneuvering">
    <description>The hunt that a boat is in, or has left, with all changes that it knows of. Boats take newer terms and a
      newer end from each other. Times are Unix time by the satellites.</description>
    <field abbrev="began_at" name="When Its First Boat Started" type="fp64_t" unit="s"/>
    <field abbrev="first_checksum" name="Checksum Of The Tags And Area Then" type="uint16_t"/>
    <field abbrev="first_changed_at" name="When Those Were First Changed, Or Zero" type="fp64_t" unit="s"/>
    <field abbrev="hunt" name="The Hunt Or Census; The Duration Does Not Count" type="message"/>
    <field abbrev="terms_given_at" name="When The Terms Were Given" type="fp64_t" unit="s"/>
    <field abbrev="ends_at" name="Its End, Or Zero For None" type="fp64_t" unit="s"/>
    <field abbrev="end_given_at" name="When The End And Ending Were Given" type="fp64_t" unit="s"/>
    <field abbrev="flags" name="Flags" type="uint8_t" unit="Bitfield" prefix="HOF">
      <value id="0x01" abbrev="TAKES_PART" name="The boat is in the hunt"/>
      <value id="0x02" abbrev="FLEET_TERMS" name="The terms are for the whole fleet, not just this boat"/>
      <value id="0x04" abbrev="FLEET_END" name="So are the end and the ending"/>
    </field>
  </message>

  <message id="2135" abbrev="HuntControl" name="Hunt Control" category="Maneuvering">
    <description>Starts a hunt for a fleet, has a boat join one, or changes one. A duration counts from the message's time
      stamp. A refused request changes nothing.</description>
    <field abbrev="type" name="Type" type="uint8_t" unit="Enumerated" prefix="HCT">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="Success"/>
      <value id="2" abbrev="FAILURE" name="Failure"/>
    </field>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="HCO">
      <value id="0" abbrev="START" name="Start a hunt with these values"/>
      <value id="1" abbrev="JOIN" name="Join the hunt"/>
      <value id="2" abbrev="CHANGE" name="Change these parts of the hunt"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="order" name="The Hunt; If Left Out, The One That The Boat Knows" type="message" message-type="HuntOrder"/>
    <field abbrev="values" name="Values, As A Hunt Or A Census" type="message"/>
    <field abbrev="parts" name="Which Of Them Count In A Change" type="uint8_t" unit="Bitfield" prefix="HCP">
      <value id="0x01" abbrev="TAGS" name="Tags"/>
      <value id="0x02" abbrev="AREA" name="Area"/>
      <value id="0x04" abbrev="INTERVAL" name="Interval"/>
      <value id="0x08" abbrev="DISTANCE" name="Distance; of a census, the shore weight and fading time that are not zero"/>
      <value id="0x10" abbrev="SPEED" name="Speed"/>
      <value id="0x20" abbrev="WIDEN" name="Widening; of a census, the hot spots"/>
      <value id="0x40" abbrev="DURATION" name="Duration"/>
      <value id="0x80" abbrev="ENDING" name="Ending, with its place"/>
    </field>
    <field abbrev="info" name="What Was Done, Or Why Not" type="plaintext"/>
  </message>

  <message id="2138" abbrev="TagEstimate" name="Tag Estimate" category="Sensors">
    <description>Where this vessel's estimator has a tag, at the time of a ping, and when the next ping may come.
      It is sent again if a late detection changes it. The intervals are equal for a regular tag, and zero until four
      pings have been heard. The depth is the one assumed if the tag sends none.</description>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
    <field abbrev="ping_time" name="When The Ping Was Sent" type="fp64_t" unit="s"/>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="depth" name="Depth" type="fp32_t" unit="m"/>
    <field abbrev="north_speed" name="Speed North" type="fp32_t" unit="m/s"/>
    <field abbrev="east_speed" name="Speed East" type="fp32_t" unit="m/s"/>
    <field abbrev="sigma" name="Standard Deviation On Each Axis" type="fp32_t" unit="m"/>
    <field abbrev="receivers" name="Receivers That Heard The Ping" type="uint8_t"/>
    <field abbrev="shortest_interval" name="Shortest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
    <field abbrev="longest_interval" name="Longest Time Between Pings, Or Zero" type="fp32_t" unit="s"/>
  </message>

  <message id="2139" abbrev="HuntTarget" name="Hunt Target" category="Maneuvering">
    <description>The tag whose number HuntState gives, with its protocol. It is sent when it changes, and twice a
      minute.</description>
    <field abbrev="tag" name="Tag, Such As S256-200" type="plaintext"/>
  </message>
</messages>
