#include "tests/server/cluster.hpp"

#include <netinet/in.h>
#include <pwd.h>

#include <thread>

#include "base/descriptor.hpp"
#include "base/digest.hpp"
#include "base/stopwatch.hpp"

namespace burin::test {
namespace {

namespace fs = std::filesystem;
using support::Process;

/// CommunicationParameters keeps the daemons from listening on every address.
constexpr const char* configuration = R"(ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={2}
SlurmUser={1}
SlurmdUser={1}
AuthType=auth/munge
AuthInfo=socket={0}/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={0}/state
SlurmdSpoolDir={0}/spool-%n
SlurmctldPidFile={0}/controller.pid
SlurmdPidFile={0}/%n.pid
SlurmctldLogFile={0}/controller.log
SlurmdLogFile={0}/%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=5
ReturnToService=2
MaxArraySize=4
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port={3} CPUs=1
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port={4} CPUs=1
PartitionName=all Nodes=n1,n2 Default=YES State=UP PriorityTier=1 PreemptMode=CANCEL
PartitionName=urgent Nodes=n1,n2 State=UP PriorityTier=2 PreemptMode=OFF
)";

std::vector<int> free_ports(std::size_t count) {
  std::vector<Descriptor> sockets;
  std::vector<int> ports;
  while (ports.size() < count) {
    const int number = sockets.emplace_back(socket(AF_INET, SOCK_STREAM, 0)).get();
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    if (bind(number, reinterpret_cast<sockaddr*>(&address), size) != 0 ||
        getsockname(number, reinterpret_cast<sockaddr*>(&address), &size) != 0)
      throw Error("there is no free port: {}", system_message());
    ports.push_back(ntohs(address.sin_port));
  }
  return ports;
}

}  // namespace

void await(const char* what, const std::function<bool()>& holds) {
  for (const Stopwatch waiting; !holds();
       std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
    if (waiting.elapsed() > std::chrono::minutes(3)) throw Error("waited in vain for {}", what);
  }
}

bool Cluster::is_installed() {
  return fs::exists("/usr/sbin/slurmctld") && fs::exists("/usr/sbin/slurmd") &&
         fs::exists("/usr/sbin/munged") && fs::exists("/usr/bin/sbatch");
}

Cluster::Cluster() {
  const std::vector<int> ports = free_ports(3);
  folder_.write("slurm.conf", fmt::format(configuration, folder_ / ".", getpwuid(getuid())->pw_name,
                                          ports[0], ports[1], ports[2]));
  // From 24.05 on, a node takes over its cgroup unless it is told not to, which older ones refuse.
  if (run({"sbatch", "--version"}) >= "slurm-wlm 24.05")
    folder_.write("cgroup.conf", "CgroupPlugin=disabled\n");
  fs::permissions(folder_.write("key", random_token()), fs::perms::owner_read);
  munge_ = std::make_unique<Process>(
      std::vector<std::string>{"/usr/sbin/munged", "--foreground", "--force", "--key-file",
                               folder_ / "key", "--socket", folder_ / "munge.socket", "--pid-file",
                               folder_ / "munge.pid", "--seed-file", folder_ / "munge.seed"});
  await("munged", [&] { return fs::exists(folder_ / "munge.socket"); });
  start_controller();
  for (const char* name : {"n1", "n2"})
    nodes_.push_back(std::make_unique<Process>(
        std::vector<std::string>{"/usr/sbin/slurmd", "-D", "-N", name}, std::vector{setting()}));
  await("two idle nodes", [&] { return run({"sinfo", "-h", "-o", "%D %T"}) == "2 idle\n"; });
}

Cluster::~Cluster() {
  try {
    run({"scancel", "--partition=all"});
  } catch (const Error&) {
    return;  // Its tasks end by themselves.
  }
}

std::string Cluster::run(std::vector<std::string> command) const {
  return Process(std::move(command), {setting()}).wait().out;
}

void Cluster::start_controller() {
  controller_ = std::make_unique<Process>(std::vector<std::string>{"/usr/sbin/slurmctld", "-D"},
                                          std::vector{setting()});
}

void Cluster::stop_controller() {
  controller_->stop();
}

}  // namespace burin::test
