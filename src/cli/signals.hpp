#pragma once

namespace penstock::cli {

/// From now on SIGINT, SIGTERM and SIGUSR1 only make `stop_requested` true. Call it on every rank,
/// since launchers signal them all. A second Ctrl-C, a second or more after the first, ends the
/// process.
void catch_stop_signals();

bool stop_requested();

}  // namespace penstock::cli
