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
</messages>
