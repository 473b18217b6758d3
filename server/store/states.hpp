// The rows and blobs in which a project's file holds documents. docs/store.md has the tables.
#pragma once

#include <list>
#include <unordered_map>
#include <unordered_set>

#include "server/sculpt/history.hpp"
#include "server/store/manifest.hpp"

namespace burin::store {

class Database;

/// Versions are above these, and the documents of undo steps below.
inline constexpr std::int64_t current_state = 0;
inline constexpr std::int64_t imported_state = -1;

void put_note(Database& database, const std::string& key, std::string_view value);
std::string get_note(Database& database, const std::string& key);

// Those that write belong inside a transaction.

/// Stores a version, or the imported state. Without an id it gets the next, which is returned.
std::int64_t put_state(Database& database, std::optional<std::int64_t> id, const std::string& name,
                       std::int64_t created, const sculpt::Document& document);
void remove_state(Database& database, std::int64_t id);

/// Stores the current document with its undo steps. It remembers each save, so that the next need
/// look only at what is new; after a failure it is of no more use.
class SaveMemo {
 public:
  void save(Database& database, const sculpt::Snapshot& document,
            const std::vector<sculpt::KeptStep>& steps);

 private:
  struct Written {
    std::weak_ptr<const sculpt::Document> document;
    std::vector<const char*> addresses;  ///< Of its blobs' bytes, without repeats.
    std::string manifest;
    std::optional<std::int64_t> state;  ///< Once a step has needed it.
  };
  struct Use {
    BlobId blob = 0;
    int documents = 0;
  };

  void forget_all_but(Database& database, const std::vector<sculpt::Snapshot>& documents);
  Written& write(Database& database, const sculpt::Snapshot& document);
  std::int64_t state_for(Database& database, const sculpt::Snapshot& document);

  std::list<Written> written_;
  std::unordered_map<const char*, Use> uses_;
  std::optional<std::unordered_set<BlobId>> blobs_;  ///< As the file lists them.
  std::int64_t last_state_ = imported_state;
};

/// A document with its undo steps, whose documents `others` keeps alive.
struct SavedWork {
  sculpt::Document document;
  std::vector<sculpt::KeptStep> steps;
  std::vector<sculpt::Snapshot> others;
};

/// Each throws a BadProject if the document is damaged. Steps that cannot be read are left out.
sculpt::Document load_state(Database& database, std::int64_t id);
SavedWork load_work(Database& database);

}  // namespace burin::store
