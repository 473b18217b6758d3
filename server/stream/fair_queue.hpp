#pragma once

#include "base/allowance.hpp"
#include "server/stream/session.hpp"

namespace burin::stream {

/// The order in which viewers get a device.
///
/// Those who wait for an answer to their own input go first, in turn; a camera move yields to
/// strokes for a short while. Watching others and converging get the time that is left. But while
/// anyone is at work that would be either nothing or, as a slice cannot be cut short, far too much;
/// so they then get a small, fixed share of the time.
class FairQueue {
 public:
  FairQueue();

  /// Those of the sessions that may be served now, the first to be served first.
  std::vector<Session*> order(std::vector<Session*> waiting) const;
  /// How long a slice of convergence should be.
  double slice_ms() const;

  void note_served(Session& session, Urgency urgency);
  /// Books the time that a slice of this kind took.
  void charge(Urgency urgency, double spent_ms);

 private:
  bool is_contended() const;

  Allowance background_ms_;
  Stopwatch since_input_;
};

}  // namespace burin::stream
