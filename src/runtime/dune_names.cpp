#include "runtime/dune_names.hpp"

#include <array>

namespace lutra {
namespace {

struct DuneTasks {
  std::string_view family;
  std::string_view names;
  Finding::Severity severity;
  std::string_view why;
};

constexpr auto is_harmless = Finding::Severity::note;
constexpr auto is_missed = Finding::Severity::warning;
constexpr std::string_view not_driven = "it is for hardware that Lutra does not drive";
constexpr std::string_view needs_modem = "it is for a GSM, Iridium or acoustic modem, which Lutra does not drive";
constexpr std::string_view not_ported = "it is a task of DUNE's that Lutra lacks";

// The tasks of DUNE 2026.01. They are listed by name, so that a misspelt one is still a warning.
constexpr std::array dune_tasks{
    DuneTasks{"Actuators",
              "AMC, Broom, Dice, FLIRPTU, LED4R, MCD4R, MicroCamD, PWM, RaspberryPiPWM, SCRTv4, SIMCT01, SingleSIMCT01",
              is_harmless, not_driven},
    DuneTasks{"Power", "APD, BATMANv2, CPMB, CPMBH, CPMBv2, DOAMv1, DOAMv2, LUEMB, MCBv2, OPCON, PCTLv2, PSIMAR, WRPD",
              is_harmless, not_driven},
    DuneTasks{"Sensors", "IFOG, LIMU, MTi, Microstrain3DMGX1, Microstrain3DMGX3, OS4000, RaspberryPiSenseHatv2, WT901C",
              is_harmless, "Lutra does not drive that attitude sensor, so the heading must come from the GNSS compass"},
    DuneTasks{"Sensors",
              "AIM104MultiIO, CyclopsC7, DMS, DataStore, Edgetech2205, EmulatedGPS, Genesys, GillWindObserverII, "
              "Imagenex837B, Imagenex852, Imagenex872, Imagenex881A, Keller, MLBL, MLBLTracker, MetrecX, MiniSVS, "
              "OEMX, SADC, SCH311X, SW100, SonTekArgonaut, V104setup, VantagePro2, WaterLinkedDVL, WifiRSSI, "
              "XR620CTD, XchangeSV",
              is_harmless, not_driven},
    DuneTasks{"UserInterfaces", "Buttons, ButtonsRPI, LCD, MantaPanel", is_harmless, not_driven},
    DuneTasks{"Vision", "DFK51BG02H, FrameGrabber, Lumenera, PhotoTrigger, PointGrey, UAVCamera, UI2210MGL",
              is_harmless, not_driven},
    DuneTasks{"Simulators",
              "AcousticModem, CDC3, CTD, DVL, DepthSensor, Docking, Iridium, LBL, Leaks, Servos, UAV, UAVAutopilot, "
              "USBL",
              is_harmless, "it simulates hardware that Lutra does not drive"},
    DuneTasks{"Transports",
              "CommManager, Evologics, Iridium, IridiumOperation, IridiumSBD, MobileInternet, SMS, Seatrac, UAN",
              is_harmless, needs_modem},
    DuneTasks{"Transports", "Radio", is_harmless, not_driven},
    DuneTasks{"Transports", "TCPOnDemand", is_harmless, "it only serves Transports.CommManager"},
    DuneTasks{"Monitors", "Emergency, StateReport", is_harmless, needs_modem},
    DuneTasks{"Monitors", "Collisions, MantaFuelLevel, NavigationLight, Payload, Servos", is_harmless, not_driven},
    DuneTasks{"Monitors", "FuelLevel", is_harmless, "Actuators.Torqeedo reports the batteries' charge"},
    DuneTasks{"Monitors", "Medium", is_harmless, "the boat is always at the surface"},
    DuneTasks{"Monitors", "HostResources, Uptime", is_harmless, "Daemon and Monitors.Health watch the computer"},
    DuneTasks{"Supervisors", "Reporter", is_harmless, needs_modem},
    DuneTasks{"Supervisors", "Autonaut, PowerManager, SlaveCPU, StarLink", is_harmless, not_driven},
    DuneTasks{"Supervisors", "AUV.Assist", is_harmless, "the boat does not dive"},
    DuneTasks{"Maneuver", "CoverArea", is_missed,
              "Lutra lacks the maneuver CoverArea, and refuses a plan that holds it"},
    DuneTasks{"Maneuver.VehicleFormation", "Coordinator, FormCollAvoid, SMC, Swarm, Test", is_missed,
              "Lutra lacks the maneuver VehicleFormation, and refuses a plan that holds it"},
    DuneTasks{"Maneuver", "FlyByCamera, FollowTarget, FollowReference.UAV", is_missed,
              "Lutra lacks this maneuver, which is for aircraft"},
    DuneTasks{"Autonomy", "OnEvent, TREX", is_missed, not_ported},
    DuneTasks{"Control",
              "ASV.Conventional.Heading, ASV.Conventional.RemoteOperation, ASV.Conventional.Speed, AUV.Allocator, "
              "AUV.Attitude, AUV.Diving, AUV.LMI, AUV.RemoteOperation, AUV.Speed, Actuators.AntennaTracker, "
              "Actuators.Thruster.PWM, Path.CAS, Path.Height, Path.LOSnSMC, ROV.Depth, ROV.HorizontalPlane, "
              "ROV.RemoteOperation, UAV.Ardupilot, UAV.LOS, UAV.PX4, UAV.RemoteOperation",
              is_missed, not_ported},
    DuneTasks{"Monitors", "Boot, CPUScaling, Log, NavError, Thrusters, ZeroTier", is_missed, not_ported},
    DuneTasks{"Navigation",
              "AUV.Navigation, AUV.Ranger, General.Estimator, General.GNSS, General.LBL, General.NavManager, "
              "General.ROV",
              is_missed, not_ported},
    DuneTasks{"Simulators", "AIS, Environment, Gaussian, Heave, Reporter, Target", is_missed, not_ported},
    DuneTasks{"Supervisors", "Delegator, Entities, UAV.LostComms", is_missed, not_ported},
    DuneTasks{"Transports", "DCCL, DataStore, LoggingDigest, Replay, Serial, SerialOverTCP", is_missed, not_ported},
};

}  // namespace

std::optional<SkippedTask> skipped_dune_task(std::string_view name) {
  for (const DuneTasks& tasks : dune_tasks) {
    const std::string prefix = std::string{tasks.family} + '.';
    if (name.starts_with(prefix) && contains(split(tasks.names), name.substr(prefix.size())))
      return SkippedTask{tasks.severity, std::string{tasks.why}};
  }
  return std::nullopt;
}

std::optional<std::string> idle_general_key(std::string_view key) {
  const Names of_diving{"Absolute Maximum Depth", "Absolute Minimum Altitude", "Underwater Depth Threshold",
                        "Maximum Underwater RPMs"};
  if (contains(of_diving, key)) return "the boat does not dive";
  if (key == "Recovery Plan") return "it frees a vehicle that is stuck under water";
  if (key == "Maximum Absolute Speed") return "estimates take the top speed from 'Speed Conversion -- MPS'";
  if (key.starts_with("Power Model -- ")) return "estimates of energy use Lutra's own model of the Otter";
  return std::nullopt;
}

}  // namespace lutra
