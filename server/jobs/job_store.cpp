#include "server/jobs/job_store.hpp"

#include "base/digest.hpp"

namespace burin::jobs {
namespace {

constexpr int store_format = 1;

}  // namespace

JobStore::JobStore(const std::filesystem::path& data) {
  const std::filesystem::path path = data / "jobs.sqlite";
  if (const int format = store::declared_format(path); format > store_format)
    throw Error("{} has format {}, and this Burin reads format {}; upgrade Burin", path.string(),
                format, store_format);
  try {
    database_ = std::make_unique<store::Database>(path, true);
    if (!database_->query("SELECT 1 FROM sqlite_master").next()) {
      database_->transaction([&] {
        database_->execute(R"(
            CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, record TEXT NOT NULL);
            CREATE TABLE server (id TEXT NOT NULL);
            PRAGMA user_version = 1)");
        database_->run("INSERT INTO server VALUES (?)", {random_token().substr(0, 8)});
      });
    }
    if (auto rows = database_->query("SELECT id FROM server"); rows.next())
      server_id_ = rows.bytes(0);
    for (auto rows = database_->query("SELECT record FROM jobs"); rows.next();)
      jobs_.push_back(Job::parse(rows.bytes(0)));
  } catch (const store::StorageFailed& error) {
    throw Error("{}: {}", path.string(), error.what());
  } catch (const Error& error) {
    throw Error("{} is damaged: {}. Restore it from a backup, or delete it to forget all jobs",
                path.string(), error.what());
  }
}

void JobStore::add(Job& job, const std::function<void()>& complete) {
  database_->transaction([&] {
    job.id = database_->run("INSERT INTO jobs (record) VALUES ('')");
    update(job);
    complete();
  });
}

void JobStore::update(const Job& job) {
  database_->run("UPDATE jobs SET record = ? WHERE id = ?", {job.stored(), job.id});
}

void JobStore::remove(std::int64_t id) {
  database_->run("DELETE FROM jobs WHERE id = ?", {id});
}

}  // namespace burin::jobs
