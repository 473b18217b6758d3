#pragma once

#include "base/token_bucket.hpp"
#include "server/scheduling/project_on_device.hpp"

namespace burin::scheduling {

struct Client {
  ProjectOnDevice* project;
  clients::Session* session;
};

/// The order in which clients get a device.
///
/// Those who wait for an answer to their own input go first, in turn; a camera move yields to
/// strokes for a short while. Watching others and converging get the time that is left. But while
/// anyone is at work that would be either nothing or, as a slice cannot be cut short, far too much;
/// so they then get a small, fixed share of the time. Beside a render job they get a larger one.
class FairQueue {
 public:
  FairQueue();

  /// Those that may be served now, the first to be served first.
  std::vector<Client> order(const std::vector<Client>& waiting) const;
  /// How long a slice of convergence should be.
  double slice_ms() const;

  void note_served(clients::Session& session, view::Urgency urgency);
  /// Books the time that a slice of this kind took.
  void charge(view::Urgency urgency, double spent_ms);

  /// Whether anyone sculpts or moves their camera.
  bool is_contended() const;

  bool has_job = false;

 private:
  TokenBucket background_ms_;
  TokenBucket beside_job_ms_;
  Stopwatch since_input_;
};

}  // namespace burin::scheduling
