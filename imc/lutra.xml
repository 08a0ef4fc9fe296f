<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's own messages take ids from 2100 to 2999. -->
<messages>
  <enumerations>
    <def abbrev="HelmRank" name="Helm Rank" prefix="HELM">
      <value id="0" abbrev="NOBODY" name="Nobody"/>
      <value id="10" abbrev="PLAN" name="Plan or mission"/>
      <value id="20" abbrev="MESH_HEALER" name="Mesh healer"/>
      <value id="30" abbrev="FAILSAFE_RETURN" name="Failsafe that holds or returns"/>
      <value id="40" abbrev="OPERATOR" name="Operator's hand"/>
      <value id="50" abbrev="GUARD" name="Grounding or collision guard"/>
      <value id="60" abbrev="FAILSAFE_STOP" name="Failsafe that stops"/>
      <value id="70" abbrev="DISARMED" name="Disarmed"/>
    </def>
  </enumerations>

  <message id="2100" abbrev="HelmClaim" name="Helm Claim" category="Vehicle Supervision">
    <description>The sending entity wants the helm at this rank until it claims another. NOBODY gives it up.</description>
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
    </field>
  </message>

  <message id="2106" abbrev="PlanReview" name="Plan Review" category="Plan Supervision">
    <description>Asks whether a plan is safe from where the boat is, and answers. REROUTED carries the plan to run instead.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="PRV">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SAFE" name="Safe"/>
      <value id="2" abbrev="REROUTED" name="Rerouted"/>
      <value id="3" abbrev="UNSAFE" name="Unsafe"/>
    </field>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="plan" name="Plan" type="message" message-type="PlanSpecification"/>
    <field abbrev="info" name="Place And Cause" type="plaintext"/>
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
</messages>
