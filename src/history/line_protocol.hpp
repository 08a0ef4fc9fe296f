#pragma once

#include <string>

#include "imc/frame.hpp"
#include "imc/schema.hpp"

namespace lutra::history {

/// What NTNU's ingester stores, and what the shipped dashboards need besides.
inline constexpr std::string_view usual_types =
    "AngularVelocity, CpuUsage, Current, DesiredHeading, DesiredSpeed, EntityState, EstimatedState, EulerAngles, "
    "FuelLevel, GpsFix, LinkState, LogBookEntry, RemoteSensorInfo, Rpm, SetThrusterActuation, StateReport, "
    "StorageUsage, "
    "TBRFishTag, TBRSensor, TBRTiming, Temperature, Voltage";

/// One line for InfluxDB with its line end, as docs/installer/history.md describes it. The same message always
/// gives the same point, so writing it twice stores it once. Empty if it has no field to store or no usable time.
std::string to_point(const imc::Frame& frame, const imc::Schema& schema);
std::string to_point(const imc::Message& message);

}  // namespace lutra::history
