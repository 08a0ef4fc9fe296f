<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages for safety, from 2220 to 2249. -->
<messages>
  <enumerations>
    <def abbrev="EndingCause" name="Why A Plan Ended" prefix="END">
      <value id="0" abbrev="NONE" name="It has not"/>
      <value id="1" abbrev="OPERATOR" name="Somebody decided so"/>
      <value id="2" abbrev="FAULT" name="A fault"/>
      <value id="3" abbrev="FAILSAFE" name="A failsafe or the mesh healer took the boat"/>
      <value id="4" abbrev="DONE" name="It came to its own end"/>
    </def>
  </enumerations>

  <message id="2220" abbrev="NavigationQuality" name="Navigation Quality" category="Navigation">
    <description>Navigation's best estimate, and how far it may be wrong. It goes on when EstimatedState has stopped. A
      doubt is a bound that the truth seldom passes, and is infinite where nothing is known. The position's doubt
      includes a disputed jump. Where the course over ground stands in for the heading, that doubt may be half a turn.</description>
    <field abbrev="position_source" name="What The Position Rests On" type="uint8_t" unit="Enumerated" prefix="NQP">
      <value id="0" abbrev="NONE" name="Nothing"/>
      <value id="1" abbrev="RECKONED" name="Dead reckoning since the last fix"/>
      <value id="2" abbrev="DISPUTED" name="Fixes, less a jump that is not believed"/>
      <value id="3" abbrev="FIX" name="Fixes"/>
    </field>
    <field abbrev="heading_source" name="What The Heading Rests On" type="uint8_t" unit="Enumerated" prefix="NQH">
      <value id="0" abbrev="NONE" name="Nothing that the boat can steer by"/>
      <value id="1" abbrev="MOTION" name="The boat's motion"/>
      <value id="2" abbrev="COMPASS" name="The compass"/>
    </field>
    <field abbrev="lat" name="Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="vx" name="Velocity Over Ground, North" type="fp32_t" unit="m/s"/>
    <field abbrev="vy" name="Velocity Over Ground, East" type="fp32_t" unit="m/s"/>
    <field abbrev="psi" name="Heading" type="fp32_t" unit="rad"/>
    <field abbrev="r" name="Rate Of Turn" type="fp32_t" unit="rad/s"/>
    <field abbrev="position_doubt" name="Doubt Of The Position" type="fp32_t" unit="m"/>
    <field abbrev="heading_doubt" name="Doubt Of The Heading" type="fp32_t" unit="rad"/>
    <field abbrev="jump_north" name="The Fixes Less The Estimate, North" type="fp32_t" unit="m"/>
    <field abbrev="jump_east" name="The Fixes Less The Estimate, East" type="fp32_t" unit="m"/>
    <field abbrev="drift_north" name="Current And Leeway, North" type="fp32_t" unit="m/s"/>
    <field abbrev="drift_east" name="Current And Leeway, East" type="fp32_t" unit="m/s"/>
    <field abbrev="drift_doubt" name="Doubt Of Those" type="fp32_t" unit="m/s"/>
    <field abbrev="speed_scale" name="The Hull's Speed Over The Speed Table's, Or Zero If Not Known" type="fp32_t"/>
    <field abbrev="reason" name="What Is Wrong, If Anything" type="plaintext"/>
  </message>

  <message id="2221" abbrev="PlanProgress" name="Plan Progress" category="Plan Supervision">
    <description>How far the last PlanSpecification has come, and why it ended. It holds what a resumption needs.</description>
    <field abbrev="plan_id" name="Plan, If One Has Run" type="plaintext"/>
    <field abbrev="rank" name="The Rank Of Whoever Started It" type="uint8_t" unit="Enumerated" enum-def="HelmRank"/>
    <field abbrev="ignores_errors" name="It Ignores Errors" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="is_resumable" name="It May Be Resumed" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="step_id" name="Step" type="plaintext"/>
    <field abbrev="step_time" name="Time In That Step" type="fp32_t" unit="s"/>
    <field abbrev="step_time_left" name="Time Left Of It, Or Negative" type="fp32_t" unit="s"/>
    <field abbrev="waypoints_passed" name="Its Waypoints That Are Passed" type="uint32_t"/>
    <field abbrev="ending" name="Ending" type="uint8_t" unit="Enumerated" enum-def="EndingCause"/>
    <field abbrev="reason" name="The Ending In Words" type="plaintext"/>
  </message>

  <message id="2222" abbrev="PlanInterruption" name="Plan Interruption" category="Plan Supervision">
    <description>Ends the running plan or maneuver, and says why. A PlanControl that stops one counts as OPERATOR.</description>
    <field abbrev="cause" name="Cause" type="uint8_t" unit="Enumerated" enum-def="EndingCause"/>
    <field abbrev="reason" name="The Cause In Words" type="plaintext"/>
  </message>

  <message id="2223" abbrev="RecoveryState" name="Recovery State" category="Vehicle Supervision">
    <description>What the failsafes' own steering does. The goal and the speed count while the boat is under way.</description>
    <field abbrev="activity" name="Activity" type="uint8_t" unit="Enumerated" prefix="RCV">
      <value id="0" abbrev="NONE" name="None"/>
      <value id="1" abbrev="WARNING" name="Warning that the boat will arm itself"/>
      <value id="2" abbrev="DRIFTING" name="Drifting"/>
      <value id="3" abbrev="TRYING_DRIVE" name="Trying the drive again"/>
      <value id="4" abbrev="HOLDING" name="Keeping station"/>
      <value id="5" abbrev="RETURNING" name="Returning home"/>
    </field>
    <field abbrev="lat" name="Goal's Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Goal's Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="speed" name="Speed Over Ground, Or Zero" type="fp32_t" unit="m/s"/>
    <field abbrev="mission" name="The Plan That Runs Or Waits To Be Resumed" type="plaintext"/>
  </message>

  <message id="2224" abbrev="Rearm" name="Rearm" category="Vehicle Supervision">
    <description>The failsafes have the supervisor arm a boat again that a restart disarmed. It is refused after an Abort.</description>
    <field abbrev="reason" name="Reason" type="plaintext"/>
  </message>

  <message id="2225" abbrev="ForbidResumption" name="Forbid Resumption" category="Plan Supervision">
    <description>A maneuver's task says that the plan is over for good if it ends during this maneuver.</description>
  </message>

  <message id="2226" abbrev="HomeRouteRequest" name="Home Route Request" category="Plan Supervision">
    <description>As RouteRequest; but where the goal is not safe, the way ends at the nearest place that is.</description>
    <field abbrev="request_id" name="Request Id" type="uint16_t"/>
    <field abbrev="lat" name="Home's Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Home's Longitude" type="fp64_t" unit="rad"/>
  </message>

  <message id="2227" abbrev="ErrorOverride" name="Error Override" category="Vehicle Supervision">
    <description>Says whether the maneuvers that the sending entity commands from now on may run while entities are in
      error. The plan engine sends it at the start of each plan. Errors of vital entities are never ignored.</description>
    <field abbrev="ignores_errors" name="They Ignore Errors" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2235" abbrev="HomeBerth" name="Home Berth" category="Vehicle Supervision">
    <description>The boat's home, and its own circle among the boats that may share it. Circle 0 is the place itself.</description>
    <field abbrev="lat" name="Home's Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="lon" name="Home's Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="circle" name="Its Circle" type="uint8_t"/>
    <field abbrev="circles" name="Circles That May Be In Use" type="uint8_t"/>
  </message>
</messages>
