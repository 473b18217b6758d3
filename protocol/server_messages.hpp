// The server's text messages. docs/protocol.md is the reference.
#pragma once

#include <cstdint>
#include <glm/vec3.hpp>
#include <optional>
#include <string>
#include <vector>

namespace burin::protocol {

struct MapSummary {
  int width;
  int height;
  float scale;
  float midlevel;
};

struct ObjectSummary {
  std::string name;
  std::optional<MapSummary> map;  ///< Only a sculptable object has one.
};

struct ProjectSummary {
  std::string id;
  std::vector<ObjectSummary> objects;
};

struct Welcome {
  std::string version;
  ProjectSummary project;
  glm::dvec3 position;
  glm::dvec3 target;
  glm::dvec3 up;
  double fov;
  glm::dvec3 centre;
  double radius;
  std::string device;
  std::string traversal;
  int samples;
  std::vector<std::string> warnings;
};

struct Picked {
  struct Hit {
    std::string object;
    bool sculptable;
    glm::dvec3 position;
    glm::dvec3 normal;
  };
  std::int64_t id;
  std::optional<Hit> hit;
};

/// An `error` message, and the body of an HTTP error.
struct Refusal {
  std::string code;
  std::string message;
  std::optional<std::int64_t> seq;
};

std::string encode(const Welcome& welcome);
std::string encode(const Picked& picked);
std::string encode(const Refusal& refusal);
/// The body of the project list.
std::string encode(const std::vector<ProjectSummary>& projects);

}  // namespace burin::protocol
