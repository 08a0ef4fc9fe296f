#pragma once

namespace lutra::storage {

/// From now on this process does not wait for the disk, so a real power cut may take anything that it writes. For a
/// simulation, whose files can be made again and whose own power cuts never reach the disk.
void give_up_durability();

/// False after give_up_durability().
bool is_durable();

}  // namespace lutra::storage
