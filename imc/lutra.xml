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
</messages>
