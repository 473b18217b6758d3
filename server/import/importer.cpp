#include "server/import/importer.hpp"

#include <sys/prctl.h>
#include <sys/resource.h>

#include <clocale>
#include <csignal>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>

#include "base/child_process.hpp"
#include "base/digest.hpp"
#include "renderer/formats/file.hpp"
#include "server/import/source_files.hpp"
#include "server/store/errors.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

enum Status { done = 0, refused = 1, out_of_memory = 3, cannot_write = 4 };

/// The child's message follows this, as libraries print things of their own.
constexpr std::string_view message_prefix = "\nburin: ";

/// Beside the upload's files, so that the server can read it while it waits for the child.
constexpr const char* progress_name = "progress";
constexpr double progress_step = 0.005;

baking::Progress progress_into(const fs::path& file) {
  return [file, told = -1.0](std::string_view stage, double done) mutable {
    if (done < told + progress_step) return;
    told = done;
    formats::write_file(file, dump_json({{"stage", stage}, {"done", done}}));
  };
}

/// A folder for one run, which unpacks files into it. The upload stays as it was sent.
class WorkFolder {
 public:
  explicit WorkFolder(const Upload& upload) : path_(upload.home() / random_token()) {}
  ~WorkFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
    fs::remove(path_.parent_path() / progress_name, ignored);
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};
constexpr const char* result_name = "result";
constexpr const char* sources_name = "sources";

void link_files(const fs::path& from, const fs::path& to) {
  fs::create_directories(to);
  for (const fs::directory_entry& file : fs::directory_iterator(from)) {
    std::error_code has_no_links;
    fs::create_hard_link(file, to / file.path().filename(), has_no_links);
    if (has_no_links) fs::copy_file(file, to / file.path().filename());
  }
}

void confine(std::size_t memory_bytes) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setpriority(PRIO_PROCESS, 0, 10);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  // A sanitizer's shadow memory counts as data.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  const rlimit memory{memory_bytes, memory_bytes};
  setrlimit(RLIMIT_DATA, &memory);
#else
  static_cast<void>(memory_bytes);
#endif
}

}  // namespace

std::string Importer::run(const Upload& upload, ImportKind kind,
                          const ImportSettings& settings) const {
  return run_child_on(upload.folder(), WorkFolder(upload).path(), kind, settings);
}

std::pair<std::string, std::string> Importer::read_source(const fs::path& file,
                                                          const fs::path& scratch) const {
  std::string archive = run_child_on(file, scratch, ImportKind::source, {});
  return {std::move(archive), formats::read_file(scratch / sources_name, limits::archive_bytes)};
}

std::string Importer::run_child_on(const fs::path& input, const fs::path& work, ImportKind kind,
                                   const ImportSettings& settings) const {
  const ChildOutcome outcome =
      run_child({options_.program, std::string(child_command), input, fs::absolute(work),
                 std::to_string(static_cast<int>(kind)), settings.dump(),
                 std::to_string(options_.memory_bytes)},
                options_.time, [this] { return is_cancelled_.load(); });
  if (outcome.end == ChildOutcome::cancelled) throw Busy("the server is stopping");
  if (outcome.end == ChildOutcome::timed_out)
    throw BadImport("reading the files took more than {:g} s; use a smaller mesh or smaller maps",
                    static_cast<double>(options_.time.count()) / 1000);
  const std::size_t mark = outcome.output.rfind(message_prefix);
  if (outcome.end == ChildOutcome::crashed || (outcome.status != done && mark == std::string::npos))
    throw BadImport(
        "the reader crashed on these files, so one is probably damaged; export it again, as OBJ or "
        "GLB if you can");
  if (outcome.status == out_of_memory)
    throw BadImport(
        "reading the files needs more than {} MiB of memory; use a smaller mesh or smaller maps",
        options_.memory_bytes / limits::mebibyte);
  if (outcome.status == cannot_write)
    throw store::StorageFailed("the server's disk is full, or cannot be written");
  if (outcome.status != done)
    throw BadImport("{}", outcome.output.substr(mark + message_prefix.size()));

  return formats::read_file(work / result_name, limits::archive_bytes);
}

std::string import_progress(const Upload& upload) {
  std::string line;
  return std::getline(std::ifstream(upload.home() / progress_name), line) ? line : "null";
}

int run_import_child(const std::vector<std::string>& arguments) {
  Status status = refused;
  try {
    confine(std::stoull(arguments.at(4)));
    const fs::path work = arguments.at(1);
    const auto kind = static_cast<ImportKind>(std::stoi(arguments.at(2)));
    if (kind == ImportKind::source) {
      std::vector<std::string> files;
      const std::string archive = import_source(arguments.at(0), files);
      status = cannot_write;
      formats::write_file(work / result_name, archive);
      formats::write_file(work / sources_name, SourceFiles::of(arguments.at(0), files).note());
      return done;
    }
    status = cannot_write;
    link_files(arguments.at(0), work / "files");
    status = refused;
    // From there, messages name the files as the user knows them.
    fs::current_path(work / "files");
    // ZIPs name their files in UTF-8, which libarchive turns into the locale's letters.
    std::setlocale(LC_CTYPE, "C.UTF-8");  // NOLINT(concurrency-mt-unsafe): there is one thread.
    const nlohmann::json keys = parse_json(arguments.at(3));
    ImportSettings settings{JsonReader(keys)};
    settings.progress = progress_into(work.parent_path() / progress_name);
    const std::string archive = import_folder("", kind, settings);
    status = cannot_write;
    formats::write_file(work / result_name, archive);
    return done;
  } catch (const std::exception& error) {
    // assimp turns the exception into its text.
    if (std::strstr(error.what(), "bad_alloc")) status = out_of_memory;
    fmt::print(stderr, "{}{}", message_prefix, error.what());
  }
  return status;
}

}  // namespace burin::imports
