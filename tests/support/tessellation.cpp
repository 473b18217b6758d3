#include "tests/support/tessellation.hpp"

#include <array>
#include <glm/glm.hpp>
#include <map>

#include "base/parallel.hpp"

namespace burin::support {
namespace {

using glm::dvec2;
using glm::dvec3;
using Place = std::array<float, 3>;

Place place_of(const scene::Vertex& vertex) {
  return {vertex.position.x, vertex.position.y, vertex.position.z};
}

struct Corner {
  dvec3 position;
  dvec3 normal;
  dvec2 uv;
};

/// The file's normal where it gives just one for a position, and else the angle-weighted mean.
std::map<Place, dvec3> displacement_normals(const scene::Mesh& mesh) {
  std::map<Place, dvec3> means;
  std::map<Place, dvec3> given;
  for (const glm::uvec3& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const scene::Vertex& vertex = mesh.vertices[triangle[i]];
      const dvec3 a = mesh.vertices[triangle[(i + 1) % 3]].position - vertex.position;
      const dvec3 b = mesh.vertices[triangle[(i + 2) % 3]].position - vertex.position;
      const double area = glm::length(glm::cross(a, b));
      dvec3& mean = means.try_emplace(place_of(vertex), 0).first->second;
      if (area > 0) mean += glm::cross(a, b) / area * std::atan2(area, glm::dot(a, b));
      dvec3& first = given.try_emplace(place_of(vertex), vertex.normal).first->second;
      if (glm::distance(first, dvec3(vertex.normal)) > 0.04) first = dvec3(0);
    }
  }
  for (auto& [place, normal] : means) {
    normal = glm::normalize(given[place] == dvec3(0) ? normal : given[place]);
  }
  return means;
}

double height_at(const scene::Displacement& displacement, dvec2 uv) {
  const scene::HeightMap& map = displacement.map;
  const dvec2 texel = uv * dvec2(map.width(), map.height()) - 0.5;
  const glm::ivec2 corner = glm::floor(texel);
  const dvec2 share = glm::fract(texel);
  const auto at = [&](int dx, int dy) -> double {
    return map.at(scene::wrap(corner.x + dx, map.width()),
                  scene::wrap(corner.y + dy, map.height()));
  };
  const double value = glm::mix(glm::mix(at(0, 0), at(1, 0), share.x),
                                glm::mix(at(0, 1), at(1, 1), share.x), share.y);
  return (value - displacement.midlevel) * displacement.scale;
}

class Tessellator {
 public:
  Tessellator(const scene::Object& object, int cuts)
      : object_(object), matrix_(object.matrix()), cuts_(object.displacement ? cuts : 1) {
    const std::map<Place, dvec3> normals = displacement_normals(*object.mesh);
    for (const scene::Vertex& vertex : object.mesh->vertices) {
      const auto found = normals.find(place_of(vertex));
      corners_.push_back(
          {vertex.position, found == normals.end() ? dvec3(0) : found->second, vertex.uv});
    }
  }

  Tessellation run() {
    const std::size_t faces = object_.mesh->triangles.size();
    result_.positions.reserve(faces * (cuts_ + 3) * (cuts_ + 2) / 2);
    result_.triangles.reserve(faces * cuts_ * (cuts_ + 1));
    result_.positions.resize(faces * (cuts_ + 1) * (cuts_ + 2) / 2);
    result_.uvs.resize(result_.positions.size());
    result_.triangles.resize(faces * cuts_ * cuts_);
    parallel_for(faces, 16, [&](std::size_t face) { fill_face(face); });
    if (object_.displacement) close_seams();
    return std::move(result_);
  }

  std::vector<glm::vec3> grids(int quads) const {
    const std::size_t per_grid = static_cast<std::size_t>(quads + 1) * (quads + 1);
    std::vector<glm::vec3> points;
    points.reserve(3 * object_.mesh->triangles.size() * per_grid + 1);
    points.resize(points.capacity() - 1);
    parallel_for(points.size() / per_grid, 16, [&](std::size_t grid) {
      const glm::uvec3 face = object_.mesh->triangles[grid / 3];
      const int first = static_cast<int>(grid % 3);
      const glm::uvec3 vertices(face[first], face[(first + 1) % 3], face[(first + 2) % 3]);
      for (std::size_t i = 0; i < per_grid; ++i) {
        // From the corner to the middles of its edges and of the face.
        const dvec2 at = dvec2(i % (quads + 1), i / (quads + 1)) / static_cast<double>(quads);
        const dvec2 weights = at / 2.0 - at.x * at.y / 6;
        points[grid * per_grid + i] =
            point_at(vertices, {1 - weights.x - weights.y, weights}).position;
      }
    });
    return points;
  }

 private:
  /// In world space.
  Corner point_at(glm::uvec3 vertices, dvec3 weights) const {
    Corner point{dvec3(0), dvec3(0), dvec2(0)};
    for (int i = 0; i < 3; ++i) {
      point.position += weights[i] * corners_[vertices[i]].position;
      point.normal += weights[i] * corners_[vertices[i]].normal;
      point.uv += weights[i] * corners_[vertices[i]].uv;
    }
    if (object_.displacement)
      point.position += height_at(*object_.displacement, point.uv) * glm::normalize(point.normal);
    point.position = matrix_ * glm::dvec4(point.position, 1);
    return point;
  }

  void set_point(std::size_t index, glm::uvec3 vertices, dvec3 weights) {
    const Corner point = point_at(vertices, weights);
    result_.positions[index] = point.position;
    result_.uvs[index] = point.uv;
  }

  void fill_face(std::size_t face) {
    auto vertex = static_cast<unsigned>(face * (cuts_ + 1) * (cuts_ + 2) / 2);
    std::size_t triangle = face * cuts_ * cuts_;
    for (int row = 0; row <= cuts_; ++row) {
      for (int column = 0; row + column <= cuts_; ++column, ++vertex) {
        set_point(vertex, object_.mesh->triangles[face],
                  dvec3(cuts_ - row - column, column, row) / static_cast<double>(cuts_));
        const unsigned above = vertex + cuts_ + 1 - row;
        if (row + column < cuts_) result_.triangles[triangle++] = {vertex, vertex + 1, above};
        if (row + column < cuts_ - 1)
          result_.triangles[triangle++] = {vertex + 1, above + 1, above};
      }
    }
  }

  void close_seams() {
    std::map<std::pair<Place, Place>, glm::uvec2> edges;
    const auto& vertices = object_.mesh->vertices;
    for (const glm::uvec3& triangle : object_.mesh->triangles) {
      for (int i = 0; i < 3; ++i) {
        glm::uvec2 edge(triangle[i], triangle[(i + 1) % 3]);
        if (place_of(vertices[edge.y]) < place_of(vertices[edge.x])) std::swap(edge.x, edge.y);
        const glm::uvec2 other =
            edges.try_emplace({place_of(vertices[edge.x]), place_of(vertices[edge.y])}, edge)
                .first->second;
        if (vertices[other.x].uv != vertices[edge.x].uv ||
            vertices[other.y].uv != vertices[edge.y].uv)
          add_strip(edge, other);
      }
    }
  }

  void add_strip(glm::uvec2 near, glm::uvec2 far) {
    for (int step = 0; step <= cuts_; ++step) {
      const auto first = static_cast<unsigned>(result_.positions.size());
      result_.positions.resize(first + 2);
      result_.uvs.resize(first + 2);
      const dvec3 weights = dvec3(cuts_ - step, step, 0) / static_cast<double>(cuts_);
      set_point(first, {near, near.x}, weights);
      set_point(first + 1, {far, far.x}, weights);
      if (step == 0) continue;
      result_.triangles.emplace_back(first - 2, first - 1, first);
      result_.triangles.emplace_back(first - 1, first + 1, first);
    }
  }

  const scene::Object& object_;
  glm::dmat4 matrix_;
  int cuts_;
  std::vector<Corner> corners_;
  Tessellation result_;
};

}  // namespace

Tessellation tessellate(const scene::Object& object, int cuts) {
  return Tessellator(object, cuts).run();
}

std::vector<glm::vec3> grid_points(const scene::Object& object, int quads) {
  return Tessellator(object, 1).grids(quads);
}

int cuts_for(const scene::Object& object, double triangles) {
  return std::max(static_cast<int>(std::lround(
                      std::sqrt(triangles / static_cast<double>(object.mesh->triangles.size())))),
                  1);
}

double height_range(const scene::Object& object) {
  if (!object.displacement) return 0;
  const scene::HeightMap& map = object.displacement->map;
  float low = map.at(0, 0);
  float high = low;
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      low = std::min(low, map.at(x, y));
      high = std::max(high, map.at(x, y));
    }
  }
  const dvec3 scale = glm::abs(object.transform.scale);
  return std::abs((high - low) * object.displacement->scale) *
         std::min({scale.x, scale.y, scale.z});
}

}  // namespace burin::support
