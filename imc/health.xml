<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutra's messages about health, failsafes and the checklist, from 2150 to 2188. Simulators.Faults sends 2189. -->
<messages>
  <message id="2150" abbrev="Statistic" name="Statistic" category="Vehicle Supervision">
    <description>One quantity over a window. Its name gives its unit.</description>
    <field abbrev="quantity" name="Quantity" type="uint8_t" unit="Enumerated" prefix="STQ">
      <value id="0" abbrev="CPU_PERCENT" name="Of one core; of all for the host's cpu"/>
      <value id="1" abbrev="TEMPERATURE_C" name="Temperature"/>
      <value id="2" abbrev="THROTTLED" name="1 while the firmware slows the processor"/>
      <value id="3" abbrev="UNDER_VOLTAGE" name="1 while the computer's supply is too low"/>
      <value id="4" abbrev="MEMORY_MIB" name="Memory in use"/>
      <value id="5" abbrev="MEMORY_PERCENT" name="The same, of all"/>
      <value id="6" abbrev="RECEIVED_BYTES_PER_S" name="Into an interface"/>
      <value id="7" abbrev="SENT_BYTES_PER_S" name="Out of it"/>
      <value id="8" abbrev="ERRORS_PER_S" name="Its bad and dropped packets"/>
      <value id="9" abbrev="READ_BYTES_PER_S" name="From disk"/>
      <value id="10" abbrev="WRITTEN_BYTES_PER_S" name="To disk"/>
      <value id="11" abbrev="BUSY_PERCENT" name="Time at work: of a disk, a GPU, or a task's handlers"/>
      <value id="12" abbrev="FREE_MIB" name="Room on a disk"/>
      <value id="13" abbrev="LONGEST_STEP_S" name="A task's longest run of handlers"/>
      <value id="14" abbrev="SILENCE_S" name="Time since a task last finished one"/>
      <value id="15" abbrev="QUEUE_DEPTH" name="Most messages that waited"/>
      <value id="16" abbrev="DROPS_PER_S" name="Lost to a full queue"/>
      <value id="17" abbrev="RESTARTS" name="Failures since the program started"/>
      <value id="18" abbrev="DOWN" name="1 while a task has failed"/>
      <value id="19" abbrev="RATE_HZ" name="Messages"/>
      <value id="20" abbrev="BYTES_PER_S" name="Their size as IMC packets"/>
      <value id="21" abbrev="PERIOD_S" name="Between their stamps"/>
      <value id="22" abbrev="AGE_S" name="From stamp to delivery"/>
      <value id="23" abbrev="LOSS_PERCENT" name="Lost to a full queue, or on a link"/>
    </field>
    <field abbrev="mean" name="Mean" type="fp32_t"/>
    <field abbrev="deviation" name="Standard Deviation" type="fp32_t"/>
    <field abbrev="maximum" name="Maximum" type="fp32_t"/>
  </message>

  <message id="2151" abbrev="Statistics" name="Statistics" category="Vehicle Supervision">
    <description>The figures of a part of the computer, of the program or of one task, over the window that has just ended.</description>
    <field abbrev="index" name="Number Of The Subject, Until The Next Start" type="uint16_t"/>
    <field abbrev="scope" name="Scope" type="uint8_t" unit="Enumerated" prefix="STS">
      <value id="0" abbrev="HOST" name="Host"/>
      <value id="1" abbrev="PROCESS" name="Process"/>
      <value id="2" abbrev="TASK" name="Task"/>
    </field>
    <field abbrev="subject" name="Such As cpu, core 0, memory, net eth0, disk sda, Or A Task's Label" type="plaintext"/>
    <field abbrev="window" name="Window" type="fp32_t" unit="s"/>
    <field abbrev="values" name="Values" type="message-list" message-type="Statistic"/>
  </message>

  <message id="2152" abbrev="ConnectionStatistics" name="Connection Statistics" category="Vehicle Supervision">
    <description>The same for one type of message from one publisher to one subscriber. Without a subscriber it is all that was
      published. Another system is named as a whole, and * stands for all tasks.</description>
    <field abbrev="index" name="Number Of The Subject, Until The Next Start" type="uint16_t"/>
    <field abbrev="publisher" name="Publisher" type="plaintext"/>
    <field abbrev="type" name="Type" type="plaintext"/>
    <field abbrev="subscriber" name="Subscriber" type="plaintext"/>
    <field abbrev="window" name="Window" type="fp32_t" unit="s"/>
    <field abbrev="values" name="Values" type="message-list" message-type="Statistic"/>
  </message>

  <message id="2153" abbrev="HealthRating" name="Health Rating" category="Vehicle Supervision">
    <description>How one value stands against a specification. A bound that it lacks is infinite.</description>
    <field abbrev="specification" name="Specification" type="plaintext"/>
    <field abbrev="path" name="The Value's Path" type="plaintext"/>
    <field abbrev="rating" name="Rating" type="uint8_t" unit="Enumerated" prefix="HRT">
      <value id="0" abbrev="NORMAL" name="Normal"/>
      <value id="1" abbrev="UNKNOWN" name="Unknown or stale"/>
      <value id="2" abbrev="LOW" name="Low"/>
      <value id="3" abbrev="HIGH" name="High"/>
    </field>
    <field abbrev="value" name="Value" type="fp32_t"/>
    <field abbrev="least" name="Least" type="fp32_t"/>
    <field abbrev="most" name="Most" type="fp32_t"/>
  </message>

  <message id="2154" abbrev="HealthSummary" name="Health Summary" category="Vehicle Supervision">
    <description>The ratings that are not normal, and the rules that wait for an operator. It is sent at each change and each window.</description>
    <field abbrev="specifications" name="Specifications" type="uint16_t"/>
    <field abbrev="normal" name="Of Those, Normal" type="uint16_t"/>
    <field abbrev="ratings" name="The Others' Ratings" type="message-list" message-type="HealthRating"/>
    <field abbrev="requests" name="Waiting Requests" type="message-list" message-type="RuleFiring"/>
  </message>

  <message id="2155" abbrev="RuleFiring" name="Rule Firing" category="Vehicle Supervision">
    <description>A rule's condition has held. One that has ASKED is told again, under the same id, when that is settled.</description>
    <field abbrev="id" name="Id" type="uint32_t"/>
    <field abbrev="rule" name="Rule" type="plaintext"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="RFS">
      <value id="0" abbrev="FIRED" name="Carried out"/>
      <value id="1" abbrev="ASKED" name="Waits for an operator"/>
      <value id="2" abbrev="APPROVED" name="Carried out on an operator's word"/>
      <value id="3" abbrev="DECLINED" name="Declined"/>
      <value id="4" abbrev="WITHDRAWN" name="The condition has passed"/>
    </field>
    <field abbrev="reactions" name="Reactions, One To A Line" type="plaintext"/>
    <field abbrev="autonomy" name="The Rule's Autonomy Level" type="uint8_t"/>
    <field abbrev="causes" name="The Values That Caused It" type="message-list" message-type="HealthRating"/>
  </message>

  <message id="2156" abbrev="HealthControl" name="Health Control" category="Vehicle Supervision">
    <description>An operator answers the RuleFiring with this id, or has the specifications and rules read again.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="HCT">
      <value id="0" abbrev="APPROVE" name="Approve"/>
      <value id="1" abbrev="DECLINE" name="Decline"/>
      <value id="2" abbrev="RELOAD" name="Reload"/>
      <value id="3" abbrev="SUCCESS" name="Success"/>
      <value id="4" abbrev="ERROR" name="Error"/>
    </field>
    <field abbrev="id" name="Id" type="uint32_t"/>
    <field abbrev="info" name="Outcome" type="plaintext"/>
  </message>

  <message id="2157" abbrev="Reaction" name="Reaction" category="Vehicle Supervision">
    <description>Asks another system to carry out a rule's reaction, and answers. It is obeyed only from the authenticated link.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="RCT">
      <value id="0" abbrev="REQUEST" name="Request"/>
      <value id="1" abbrev="SUCCESS" name="Success"/>
      <value id="2" abbrev="ERROR" name="Error"/>
    </field>
    <field abbrev="rule" name="Rule" type="plaintext"/>
    <field abbrev="text" name="The Reaction, As In A Rule" type="plaintext"/>
    <field abbrev="autonomy" name="Its Level; 0 If An Operator Has Approved" type="uint8_t"/>
    <field abbrev="info" name="Outcome" type="plaintext"/>
  </message>

  <message id="2158" abbrev="TaskControl" name="Task Control" category="Vehicle Supervision">
    <description>Starts, stops or restarts a task, and answers.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="TCT">
      <value id="0" abbrev="START" name="Start"/>
      <value id="1" abbrev="STOP" name="Stop"/>
      <value id="2" abbrev="RESTART" name="Restart"/>
      <value id="3" abbrev="SUCCESS" name="Success"/>
      <value id="4" abbrev="ERROR" name="Error"/>
    </field>
    <field abbrev="task" name="Its Label Or Section" type="plaintext"/>
    <field abbrev="info" name="Outcome" type="plaintext"/>
  </message>

  <message id="2159" abbrev="TaskFlow" name="Task Flow" category="Vehicle Supervision">
    <description>A row of the data-flow table. Lists have commas between their items.</description>
    <field abbrev="task" name="Label" type="plaintext"/>
    <field abbrev="section" name="Section" type="plaintext"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="TFS">
      <value id="0" abbrev="RUNNING" name="Running"/>
      <value id="1" abbrev="FAILED" name="Waits to be started again"/>
      <value id="2" abbrev="STOPPED" name="Stopped"/>
      <value id="3" abbrev="HUNG" name="Hung"/>
    </field>
    <field abbrev="active" name="Messages Came Or Went In The Last Seconds" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="publications" name="Types That It Has Published" type="plaintext"/>
    <field abbrev="subscriptions" name="Types That It Listens For; * Is All" type="plaintext"/>
    <field abbrev="connections" name="What It Has Received, Each As PUBLISHER/TYPE" type="plaintext"/>
  </message>

  <message id="2160" abbrev="HealthQuery" name="Health Query" category="Vehicle Supervision">
    <description>Asks for a HealthReport. To get the next page, ask again with its `next`.</description>
    <field abbrev="topic" name="Topic" type="uint8_t" unit="Enumerated" prefix="HQT">
      <value id="0" abbrev="STATUS" name="HealthSummary, FailsafeState, and the last second's Statistics and TaskFlow without lists"/>
      <value id="1" abbrev="FLOW" name="TaskFlow"/>
      <value id="2" abbrev="CONNECTIONS" name="ConnectionStatistics"/>
      <value id="3" abbrev="RATINGS" name="Every HealthRating"/>
      <value id="4" abbrev="HISTORY" name="Past Statistics, ConnectionStatistics and RuleFiring, oldest first"/>
    </field>
    <field abbrev="page" name="Page; 0 Is The First" type="uint32_t"/>
    <field abbrev="since" name="For History: Leaves Out What Is Older" type="fp64_t" unit="s"/>
  </message>

  <message id="2161" abbrev="HealthReport" name="Health Report" category="Vehicle Supervision">
    <description>One page of an answer to HealthQuery. Its rows are of one system and one time.</description>
    <field abbrev="topic" name="The Query's Topic" type="uint8_t"/>
    <field abbrev="page" name="The Query's Page" type="uint32_t"/>
    <field abbrev="next" name="Next Page, Or 0" type="uint32_t"/>
    <field abbrev="system" name="System" type="plaintext"/>
    <field abbrev="time" name="Time" type="fp64_t" unit="s"/>
    <field abbrev="rows" name="Rows" type="message-list"/>
  </message>

  <message id="2170" abbrev="Failsafe" name="Failsafe" category="Vehicle Supervision">
    <description>A row of the table of failsafes. The actions rise in severity.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="action" name="Action" type="uint8_t" unit="Enumerated" prefix="FSA">
      <value id="0" abbrev="OFF" name="Off"/>
      <value id="1" abbrev="WARN" name="Warn"/>
      <value id="2" abbrev="HOLD" name="Hold"/>
      <value id="3" abbrev="PLAN" name="Start a stored plan"/>
      <value id="4" abbrev="RETURN" name="Return home"/>
      <value id="5" abbrev="STOP" name="Stop the thrust"/>
    </field>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="FSS">
      <value id="0" abbrev="CLEAR" name="Clear"/>
      <value id="1" abbrev="TRIPPED" name="Tripped"/>
      <value id="2" abbrev="OVERRIDDEN" name="Tripped, and overridden by an operator"/>
    </field>
    <field abbrev="reason" name="Reason" type="plaintext"/>
  </message>

  <message id="2171" abbrev="FailsafeState" name="Failsafe State" category="Vehicle Supervision">
    <description>The table of failsafes, and the way home. It is sent at each change, and every ten seconds.</description>
    <field abbrev="acting" name="The Row That Wins, If Any" type="plaintext"/>
    <field abbrev="doing" name="What The Boat Does About It" type="plaintext"/>
    <field abbrev="rows" name="Rows" type="message-list" message-type="Failsafe"/>
    <field abbrev="has_home" name="Home Is Known" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="home_lat" name="Home's Latitude" type="fp64_t" unit="rad"/>
    <field abbrev="home_lon" name="Home's Longitude" type="fp64_t" unit="rad"/>
    <field abbrev="way_home" name="Length Of The Way Home" type="fp32_t" unit="m"/>
    <field abbrev="needed" name="Charge For That Way And The Reserve" type="fp32_t" unit="%"/>
    <field abbrev="capacity" name="The Batteries' Measured Capacity, Of The Nominal" type="fp32_t" unit="%"/>
  </message>

  <message id="2172" abbrev="FailsafeAlarm" name="Failsafe Alarm" category="Vehicle Supervision">
    <description>A task aboard adds a row to the table of failsafes. The action OFF clears it.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="action" name="Action" type="uint8_t" unit="Enumerated" prefix="FAA">
      <value id="0" abbrev="OFF" name="Off"/>
      <value id="1" abbrev="WARN" name="Warn"/>
      <value id="2" abbrev="HOLD" name="Hold"/>
      <value id="3" abbrev="PLAN" name="Start a stored plan"/>
      <value id="4" abbrev="RETURN" name="Return home"/>
      <value id="5" abbrev="STOP" name="Stop the thrust"/>
    </field>
    <field abbrev="reason" name="Reason" type="plaintext"/>
    <field abbrev="plan_id" name="The Plan For PLAN" type="plaintext"/>
    <field abbrev="hold_speed" name="If That Is Refused, Keeps Station At This Speed" type="fp32_t" unit="m/s"/>
  </message>

  <message id="2173" abbrev="PlanBlock" name="Plan Block" category="Vehicle Supervision">
    <description>While there is a reason, the sending entity lets no plan start but teleoperation and a failsafe's.</description>
    <field abbrev="reason" name="Reason" type="plaintext"/>
    <field abbrev="yields" name="A Plan That Ignores Errors May Start" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
  </message>

  <message id="2180" abbrev="ChecklistItem" name="Checklist Item" category="Vehicle Supervision">
    <description>One check before launch.</description>
    <field abbrev="name" name="Name" type="plaintext"/>
    <field abbrev="state" name="State" type="uint8_t" unit="Enumerated" prefix="CIS">
      <value id="0" abbrev="PASSED" name="Passed"/>
      <value id="1" abbrev="FAILED" name="Failed"/>
      <value id="2" abbrev="OPEN" name="Waits for the operator"/>
      <value id="3" abbrev="TESTING" name="Testing"/>
      <value id="4" abbrev="OVERRIDDEN" name="Overridden"/>
    </field>
    <field abbrev="detail" name="Detail" type="plaintext"/>
  </message>

  <message id="2181" abbrev="Checklist" name="Checklist" category="Vehicle Supervision">
    <description>The checks before launch. It is sent at each change, and in answer to ChecklistControl.</description>
    <field abbrev="ready" name="Plans May Start" type="uint8_t" unit="Enumerated" enum-def="Boolean"/>
    <field abbrev="items" name="Items" type="message-list" message-type="ChecklistItem"/>
    <field abbrev="error" name="Why The Order Was Refused" type="plaintext"/>
  </message>

  <message id="2182" abbrev="ChecklistControl" name="Checklist Control" category="Vehicle Supervision">
    <description>An operator's word on the checklist. An override needs a note, and without an item it covers all that have not passed.</description>
    <field abbrev="op" name="Operation" type="uint8_t" unit="Enumerated" prefix="CLC">
      <value id="0" abbrev="QUERY" name="Query"/>
      <value id="1" abbrev="CONFIRM" name="Confirm a manual item"/>
      <value id="2" abbrev="OVERRIDE" name="Override"/>
      <value id="3" abbrev="TEST_THRUSTERS" name="Turn each propeller briefly"/>
      <value id="4" abbrev="RESET" name="Forget confirmations and overrides"/>
    </field>
    <field abbrev="item" name="Item" type="plaintext"/>
    <field abbrev="note" name="Note For The Record" type="plaintext"/>
  </message>

  <message id="2183" abbrev="ChecklistWord" name="Checklist Word" category="Vehicle Supervision">
    <description>A confirmation or an override as in ChecklistControl, with the name of the user who gives it.</description>
    <field abbrev="kind" name="Kind" type="uint8_t" unit="Enumerated" prefix="CLW">
      <value id="0" abbrev="CONFIRM" name="Confirm a manual item"/>
      <value id="1" abbrev="OVERRIDE" name="Override"/>
    </field>
    <field abbrev="item" name="Item" type="plaintext"/>
    <field abbrev="note" name="Note For The Record" type="plaintext"/>
    <field abbrev="user" name="User" type="plaintext"/>
  </message>
</messages>
