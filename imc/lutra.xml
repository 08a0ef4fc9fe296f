<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's own messages take ids from 2100 to 2999. -->
<messages>
  <enumerations>
    <def abbrev="HelmRank" name="Helm Rank" prefix="HELM">
      <value id="0" abbrev="NOBODY" name="Nobody"/>
      <value id="5" abbrev="STANDBY" name="Failsafes that look after a boat with nothing to do"/>
      <value id="10" abbrev="PLAN" name="Plan or mission"/>
      <value id="20" abbrev="MESH_HEALER" name="Mesh healer"/>
      <value id="30" abbrev="FAILSAFE_RETURN" name="Failsafe that holds or returns"/>
      <value id="40" abbrev="OPERATOR" name="Operator's hand"/>
      <value id="45" abbrev="COLLISION_GUARD" name="Collision guard"/>
      <value id="50" abbrev="GUARD" name="Grounding guard"/>
      <value id="55" abbrev="OPERATOR_OVERRIDE" name="Operator's hand, overriding the guards"/>
      <value id="60" abbrev="FAILSAFE_STOP" name="Failsafe that stops"/>
      <value id="65" abbrev="RESTART" name="The computer is restarting"/>
      <value id="70" abbrev="DISARMED" name="Disarmed"/>
    </def>
  </enumerations>

  <message id="2100" abbrev="HelmClaim" name="Helm Claim" category="Vehicle Supervision">
    <description>A lease: the sending entity wants the helm at this rank while its task runs and answers. NOBODY gives it up.</description>
    <field abbrev="rank" name="Rank" type="uint8_t" unit="Enumerated" enum-def="HelmRank"/>
    <field abbrev="reason" name="Reason" type="plaintext"/>
    <field abbrev="overrides_guards" name="Overrides Guards" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2101" abbrev="HelmState" name="Helm State" category="Vehicle Supervision">
    <description>Who holds the helm, and why.</description>
    <field abbrev="rank" name="Rank" type="uint8_t" unit="Enumerated" enum-def="HelmRank"/>
    <field abbrev="holder" name="Holder's Entity Label" type="plaintext"/>
    <field abbrev="reason" name="Reason" type="plaintext"/>
  </message>

  <message id="2102" abbrev="ThrustDemand" name="Thrust Demand" category="Actuation">
    <description>The thrust that a controller wants, from -1 to 1. It reaches the motors only through the helm.
      The autopilot sends the rank PLAN, and steers for whoever runs the plan.</description>
    <field abbrev="rank" name="Rank" type="uint8_t" unit="Enumerated" enum-def="HelmRank"/>
    <field abbrev="port" name="Port" type="fp32_t" min="-1" max="1"/>
    <field abbrev="starboard" name="Starboard" type="fp32_t" min="-1" max="1"/>
  </message>

  <message id="2103" abbrev="TBRTiming" name="TBR Timing" category="Sensors">
    <description>How far the stamp of the TBRFishTag that follows it can be trusted. The first four fields are that tag's.
      The bound leaves out the stamp's rounding to whole milliseconds, and is infinite where nothing is known.</description>
    <field abbrev="serial_no" name="Receiver Serial Number" type="uint32_t"/>
    <field abbrev="unix_timestamp" name="Receiver Time" type="uint32_t" unit="s"/>
    <field abbrev="millis" name="Receiver Milliseconds" type="uint16_t" unit="ms"/>
    <field abbrev="trans_id" name="Tag Id" type="uint32_t"/>
    <field abbrev="error_bound" name="Greatest Clock Error" type="fp32_t" unit="s"/>
    <field abbrev="trusted" name="Within The Trust Limit" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="has_position" name="The Tag Has A Position" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="basis" name="What The Bound Rests On" type="plaintext"/>
  </message>

  <message id="2104" abbrev="ClockQuality" name="Clock Quality" category="Core">
    <description>How well the computer's clock keeps UTC. The offset is its time minus the truth.</description>
    <field abbrev="source" name="Source" type="uint8_t" unit="Enumerated" prefix="CQ">
      <value id="0" abbrev="NONE" name="None"/>
      <value id="1" abbrev="GNSS" name="GNSS sentences"/>
      <value id="2" abbrev="HOLDOVER" name="Pulses until lately"/>
      <value id="3" abbrev="PPS" name="Pulses"/>
    </field>
    <field abbrev="offset" name="Last Measured Offset" type="fp64_t" unit="s"/>
    <field abbrev="error_bound" name="Greatest Error" type="fp64_t" unit="s"/>
  </message>

  <message id="2105" abbrev="PlanService" name="Plan Service" category="Plan Supervision">
    <description>The sending entity answers such requests. Once one offers REVIEW, no plan starts without its word.</description>
    <field abbrev="kind" name="Kind" type="uint8_t" unit="Enumerated" prefix="PSV">
      <value id="0" abbrev="REVIEW" name="PlanReview"/>
      <value id="1" abbrev="ROUTE" name="RouteRequest"/>
      <value id="2" abbrev="PLAN_CHECK" name="PlanCheck, of a whole plan"/>
      <value id="3" abbrev="MANEUVER_CHECK" name="PlanCheck, of the maneuvers that it has registered"/>
    </field>
  </message>

  <message id="2106" abbrev="PlanReview" name="Plan Review" category="Plan Supervision">
    <description>Asks whether a plan is safe from where the boat is, and answers. REROUTED carries the plan to run instead.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PRV">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SAFE" name="Safe"/>
      <value id="2" abbrev="REROUTED" name="Rerouted"/>
      <value id="3" abbrev="UNSAFE" name="Unsafe"/>
      <value id="4" abbrev="REQUEST_DETOUR" name="Request, which may always be rerouted"/>
      <value id="5" abbrev="REQUEST_AS_DRAWN" name="Request, without the way from the boat"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="plan" name="Plan" type="message" message-type="PlanSpecification"/>
    <field abbrev="info" name="Place And Cause" type="plaintext"/>
  </message>

  <message id="2119" abbrev="PlanCheck" name="Plan Check" category="Plan Supervision">
    <description>Asks the entity that it is addressed to whether a plan could be carried out, and answers. Nothing changes.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PCK">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="REQUEST_START" name="Request, for a plan that is to start now"/>
      <value id="2" abbrev="GOOD" name="Good"/>
      <value id="3" abbrev="BAD" name="Bad"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="plan" name="Plan" type="message" message-type="PlanSpecification"/>
    <field abbrev="info" name="Step And Cause" type="plaintext"/>
  </message>

  <message id="2107" abbrev="RouteRequest" name="Route Request" category="Plan Supervision">
    <description>Asks for a safe way from the boat to a goal. Nothing is stored or started.</description>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="plan_id" name="Name For The Plan" type="plaintext"/>
    <field abbrev="lat" name="Goal's Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Goal's Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="speed" name="Speed, Or Zero For The Usual" type="fp32_t"/>
    <field abbrev="speed_units" name="Speed Units" type="uint8_t" unit="Enumerated" enum-def="SpeedUnits"/>
  </message>

  <message id="2108" abbrev="RouteReply" name="Route Reply" category="Plan Supervision">
    <description>The way as a plan, with its cost in still water; or no plan, and the reason.</description>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="plan" name="Plan" type="message" message-type="PlanSpecification"/>
    <field abbrev="length" name="Length" type="fp32_t" unit="m"/>
    <field abbrev="duration" name="Duration" type="fp32_t" unit="s"/>
    <field abbrev="energy" name="Energy" type="fp32_t" unit="Wh"/>
    <field abbrev="info" name="Why There Is None" type="plaintext"/>
  </message>

  <message id="2109" abbrev="Clearance" name="Clearance" category="Navigation">
    <description>How far the boat is from the edge of the water that is safe for what it is doing; negative outside it.</description>
    <field abbrev="value" name="Distance" type="fp32_t" unit="m"/>
    <field abbrev="bearing" name="Bearing To The Edge" type="fp32_t" unit="rad"/>
    <field abbrev="least_depth" name="Least Depth" type="fp32_t" unit="m"/>
  </message>

  <message id="2110" abbrev="LinkInterests" name="Link Interests" category="Networking">
    <description>Tells a peer which types are offered and wanted, and where the count of compact reports stands. It never
      reaches a bus. The lists are ids in rising order, each as its difference from the last, seven bits to a byte.</description>
    <field abbrev="offers" name="Offered Types" type="rawdata"/>
    <field abbrev="wants" name="Wanted Types" type="rawdata"/>
    <field abbrev="is_answer" name="The Peer's Offer Is Known" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="relays" name="Relays" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="salt" name="Report Salt" type="int64_t"/>
    <field abbrev="boot" name="Boot Count" type="uint32_t"/>
    <field abbrev="next_report" name="Next Report" type="uint32_t"/>
  </message>

  <message id="2111" abbrev="LinkState" name="Link State" category="Networking">
    <description>How the link to one peer is. The path is empty while it is down.</description>
    <field abbrev="peer" name="Peer's Id" type="uint16_t"/>
    <field abbrev="name" name="Peer's Name" type="plaintext"/>
    <field abbrev="role" name="Peer's Role" type="uint8_t" unit="Enumerated" prefix="LSR">
      <value id="0" abbrev="READ_ONLY" name="Read only"/>
      <value id="1" abbrev="VESSEL" name="Vessel"/>
      <value id="2" abbrev="OPERATOR" name="Operator"/>
    </field>
    <field abbrev="path" name="Path In Use" type="plaintext"/>
    <field abbrev="rate" name="Estimated Rate" type="fp32_t" unit="bit/s"/>
    <field abbrev="delay" name="Round Trip" type="fp32_t" unit="s"/>
    <field abbrev="loss" name="Frames Lost" type="fp32_t" unit="%"/>
    <field abbrev="waiting" name="Messages In Memory" type="uint32_t"/>
    <field abbrev="spooled" name="Messages On Disk" type="uint32_t"/>
    <field abbrev="sent" name="Sent On The Wire" type="int64_t" unit="B"/>
    <field abbrev="repeated" name="Of That, Repeats" type="int64_t" unit="B"/>
  </message>

  <message id="2112" abbrev="LinkQueue" name="Link Queue" category="Networking">
    <description>What has become of one type of message on the link to one peer, since the start.</description>
    <field abbrev="peer" name="Peer's Id" type="uint16_t"/>
    <field abbrev="type" name="Type" type="plaintext"/>
    <field abbrev="rule" name="Rule" type="plaintext"/>
    <field abbrev="waiting" name="Waiting" type="uint32_t"/>
    <field abbrev="sent" name="Sent" type="uint32_t"/>
    <field abbrev="received" name="Received" type="uint32_t"/>
    <field abbrev="replaced" name="Replaced" type="uint32_t"/>
    <field abbrev="dropped" name="Dropped" type="uint32_t"/>
    <field abbrev="expired" name="Expired" type="uint32_t"/>
    <field abbrev="failed" name="Failed" type="uint32_t"/>
  </message>

  <message id="2113" abbrev="LinkStatus" name="Link Status" category="Networking">
    <description>Asks for, or gives, all that is counted of the link to one peer, or to all if none is named.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="LST">
      <value id="0" abbrev="QUERY" name="Query"/>
      <value id="1" abbrev="REPORT" name="Report"/>
    </field>
    <field abbrev="peer" name="Peer's Name" type="plaintext"/>
    <field abbrev="peers" name="Peers" type="message-list" message-type="LinkState"/>
    <field abbrev="queues" name="Queues" type="message-list" message-type="LinkQueue"/>
    <field abbrev="refused" name="Refusals By Cause" type="plaintext" unit="TupleList"/>
  </message>

  <message id="2114" abbrev="LinkRule" name="Link Rule" category="Networking">
    <description>Overrides how a type is sent to a peer, or to all if none is named, until the next start. An empty rule takes
      the override away. The answer gives the whole rule, or what is wrong.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="LRL">
      <value id="0" abbrev="SET" name="Set"/>
      <value id="1" abbrev="SUCCESS" name="Success"/>
      <value id="2" abbrev="ERROR" name="Error"/>
    </field>
    <field abbrev="peer" name="Peer's Name" type="plaintext"/>
    <field abbrev="type" name="Type" type="plaintext"/>
    <field abbrev="rule" name="Rule" type="plaintext"/>
  </message>

  <message id="2115" abbrev="DeliveryFailure" name="Delivery Failure" category="Networking">
    <description>Tells the sender of a reliable message that it was not delivered, or is not known to have been.</description>
    <field abbrev="type" name="The Message's Type" type="uint16_t"/>
    <field abbrev="time" name="Its Time Stamp" type="fp64_t" unit="s"/>
    <field abbrev="destination" name="Its Destination" type="uint16_t"/>
    <field abbrev="reason" name="Reason" type="plaintext"/>
  </message>

  <message id="2127" abbrev="MissingReceipt" name="Missing Receipt" category="Networking">
    <description>Comes just before a DeliveryFailure if the message was sent and only its receipt is missing, so that it
      may have arrived. It is given only to a sender aboard.</description>
    <field abbrev="type" name="The Message's Type" type="uint16_t"/>
    <field abbrev="destination" name="Its Destination" type="uint16_t"/>
  </message>

  <message id="2128" abbrev="LinkCarrier" name="Link Carrier" category="Networking">
    <description>What carries the link to one peer just now. It comes with each LinkState, whose path says the same for people.</description>
    <field abbrev="peer" name="Peer's Id" type="uint16_t"/>
    <field abbrev="carrier" name="Carrier" type="uint8_t" unit="Enumerated" prefix="LCA">
      <value id="0" abbrev="NONE" name="Nothing: the link is down"/>
      <value id="1" abbrev="IP" name="UDP or TCP"/>
      <value id="2" abbrev="MESH" name="The mesh"/>
    </field>
  </message>

  <message id="2116" abbrev="LogFetch" name="Log Fetch" category="Networking">
    <description>Has the logs of another system copied here in the background, and tells how far that has come.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="LFT">
      <value id="0" abbrev="START" name="Start"/>
      <value id="1" abbrev="STOP" name="Stop"/>
      <value id="2" abbrev="QUERY" name="Query"/>
      <value id="3" abbrev="REPORT" name="Report"/>
      <value id="4" abbrev="ERROR" name="Error"/>
    </field>
    <field abbrev="system" name="System" type="plaintext"/>
    <field abbrev="folder" name="Only Paths That Start So" type="plaintext"/>
    <field abbrev="info" name="Progress" type="plaintext"/>
  </message>

  <message id="2117" abbrev="LogIndex" name="Log Index" category="Networking">
    <description>Asks for, or gives, the log files whose paths come after one. Each line is a size, a tab and a path.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="LIX">
      <value id="0" abbrev="QUERY" name="Query"/>
      <value id="1" abbrev="REPORT" name="Report"/>
    </field>
    <field abbrev="folder" name="Only Paths That Start So" type="plaintext"/>
    <field abbrev="after" name="After This Path" type="plaintext"/>
    <field abbrev="files" name="Files" type="plaintext"/>
  </message>

  <message id="2118" abbrev="LogRead" name="Log Read" category="Networking">
    <description>Asks for, or gives, some bytes of a log file. CHANGED says that those before them are not as the asker has them.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="LRD">
      <value id="0" abbrev="QUERY" name="Query"/>
      <value id="1" abbrev="DATA" name="Data"/>
      <value id="2" abbrev="CHANGED" name="Changed"/>
      <value id="3" abbrev="MISSING" name="Missing"/>
    </field>
    <field abbrev="path" name="Path" type="plaintext"/>
    <field abbrev="offset" name="Offset" type="int64_t" unit="B"/>
    <field abbrev="count" name="Most Bytes" type="uint16_t" unit="B"/>
    <field abbrev="tail" name="CRC-32 Of Up To 256 Bytes Before" type="uint32_t"/>
    <field abbrev="data" name="Data" type="rawdata"/>
  </message>
</messages>
