#include "server/scheduling/fair_queue.hpp"

#include <map>

namespace burin::scheduling {
namespace {

using std::chrono::milliseconds;

/// Someone counts as at work for this long after a frame for their input.
constexpr double at_work_ms = 80;
constexpr double background_share = 0.12;
constexpr double background_burst_ms = 10;
/// How much longer a class must have waited to go ahead of the one before it.
constexpr milliseconds camera_patience{60};
constexpr milliseconds convergence_patience{2000};
/// Convergence runs in short slices soon after an input, and in more efficient ones later.
constexpr double busy_slice_ms = 12;
constexpr double idle_slice_ms = 40;
constexpr double idle_after_ms = 2000;

bool is_background(view::Urgency urgency) {
  return urgency >= view::Urgency::watching;
}

}  // namespace

FairQueue::FairQueue()
    : background_ms_(background_burst_ms, 1000 * background_share),
      beside_job_ms_(idle_slice_ms, 1000 * limits::convergence_beside_job) {}

bool FairQueue::is_contended() const {
  return since_input_.milliseconds() < at_work_ms;
}

std::vector<Client> FairQueue::order(const std::vector<Client>& waiting) const {
  const bool has_share = background_ms_.left() > 0;
  const bool is_busy = is_contended();
  using Place = std::pair<bool, std::chrono::steady_clock::time_point>;
  std::multimap<Place, Client> places;
  for (const Client& client : waiting) {
    const view::Urgency urgency = client.session->view().urgency();
    if (is_background(urgency) && is_busy && !has_share) continue;
    if (is_background(urgency) && has_job && beside_job_ms_.left() <= 0) continue;
    const milliseconds patience = urgency == view::Urgency::camera        ? camera_patience
                                  : urgency == view::Urgency::convergence ? convergence_patience
                                                                          : milliseconds(0);
    // With its share in hand, background work takes its turn among the others, or it would starve.
    places.emplace(Place(is_background(urgency) && !is_busy,
                         client.session->since_served.started() + patience),
                   client);
  }
  std::vector<Client> ordered;
  ordered.reserve(places.size());
  for (const auto& [place, client] : places) ordered.push_back(client);
  return ordered;
}

double FairQueue::slice_ms() const {
  return since_input_.milliseconds() < idle_after_ms ? busy_slice_ms : idle_slice_ms;
}

void FairQueue::note_served(clients::Session& session, view::Urgency urgency) {
  session.since_served = {};
  if (!is_background(urgency)) since_input_ = {};
}

void FairQueue::charge(view::Urgency urgency, double spent_ms) {
  if (!is_background(urgency)) since_input_ = {};
  if (is_background(urgency) && is_contended()) background_ms_.spend(spent_ms);
  if (is_background(urgency) && has_job) beside_job_ms_.spend(spent_ms);
}

}  // namespace burin::scheduling
