// Between records in memory and structs of lanes, four words of each record at a time. That is
// several times as fast as gathering word by word.

template <typename Record>
inline constexpr int words_in = sizeof(Record) / sizeof(Float);

/// A struct of lanes as an array of vectors.
template <typename Record>
HWY_INLINE Float get_word(const Record& record, int word) {
  return hn::Load(FloatTag(), reinterpret_cast<const float*>(&record) + word * lanes);
}

template <typename Record>
HWY_INLINE void set_word(Record& record, int word, Float value) {
  hn::Store(value.raw, FloatTag(), reinterpret_cast<float*>(&record) + word * lanes);
}

#if HWY_TARGET == HWY_SCALAR

template <typename Address>
HWY_INLINE vec4 load_four(const Address& address) {
  const float* from = address(0);
  return {load(from), load(from + 1), load(from + 2), load(from + 3)};
}

template <typename Address>
HWY_INLINE void store_four(const vec4& words, const Address& address) {
  for (int word = 0; word < 4; ++word) store(get_word(words, word), address(0) + word);
}

#else

/// Transposes each block of four lanes.
HWY_INLINE vec4 transposed(const vec4& rows) {
  const FloatTag tag;
  const hn::Repartition<std::uint64_t, FloatTag> pairs;
  const auto a = hn::BitCast(pairs, hn::InterleaveLower(tag, rows.x.raw, rows.y.raw));
  const auto b = hn::BitCast(pairs, hn::InterleaveUpper(tag, rows.x.raw, rows.y.raw));
  const auto c = hn::BitCast(pairs, hn::InterleaveLower(tag, rows.z.raw, rows.w.raw));
  const auto d = hn::BitCast(pairs, hn::InterleaveUpper(tag, rows.z.raw, rows.w.raw));
  return {hn::BitCast(tag, hn::InterleaveLower(pairs, a, c)),
          hn::BitCast(tag, hn::InterleaveUpper(pairs, a, c)),
          hn::BitCast(tag, hn::InterleaveLower(pairs, b, d)),
          hn::BitCast(tag, hn::InterleaveUpper(pairs, b, d))};
}

/// The blocks of a vector are the words of `lane`, of the fourth after it, and so on.
template <typename Tag, typename Address>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const Address& address, int lane) {
  if constexpr (constexpr int size = hn::MaxLanes(Tag()); size == 4) {
    return hn::LoadU(tag, address(lane));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, address, lane + size / 2),
                       load_blocks(half, address, lane));
  }
}

template <typename Tag, typename Address>
HWY_INLINE void store_blocks(hn::Vec<Tag> blocks, Tag tag, const Address& address, int lane) {
  if constexpr (constexpr int size = hn::MaxLanes(Tag()); size == 4) {
    hn::StoreU(blocks, tag, address(lane));
  } else {
    const hn::Half<Tag> half;
    store_blocks(hn::LowerHalf(half, blocks), half, address, lane);
    store_blocks(hn::UpperHalf(half, blocks), half, address, lane + size / 2);
  }
}

/// The four words at `address(lane)`, for each lane.
template <typename Address>
HWY_INLINE vec4 load_four(const Address& address) {
  return transposed({load_blocks(FloatTag(), address, 0), load_blocks(FloatTag(), address, 1),
                     load_blocks(FloatTag(), address, 2), load_blocks(FloatTag(), address, 3)});
}

template <typename Address>
HWY_INLINE void store_four(const vec4& words, const Address& address) {
  const vec4 rows = transposed(words);
  store_blocks(rows.x.raw, FloatTag(), address, 0);
  store_blocks(rows.y.raw, FloatTag(), address, 1);
  store_blocks(rows.z.raw, FloatTag(), address, 2);
  store_blocks(rows.w.raw, FloatTag(), address, 3);
}

#endif

/// Stands for the indices `first`, `first` + 1 and so on.
struct Consecutive {
  HWY_INLINE int operator[](int lane) const { return first + lane; }
  int first;
};

/// Each lane gets `table[indices[lane]]`, or as much of it as the record holds. Words that the
/// caller does not use cost nothing.
template <typename Record, typename Stored, typename Indices>
HWY_INLINE Record load_records(const Stored* table, const Indices& indices) {
  static_assert(words_in<Record> % 4 == 0 && words_in<Record> * sizeof(float) <= sizeof(Stored));
  Record record;
  HWY_UNROLL(16)
  for (int word = 0; word < words_in<Record>; word += 4) {
    const vec4 four = load_four(
        [&](int lane) { return reinterpret_cast<const float*>(table + indices[lane]) + word; });
    set_word(record, word, four.x);
    set_word(record, word + 1, four.y);
    set_word(record, word + 2, four.z);
    set_word(record, word + 3, four.w);
  }
  return record;
}

template <typename Record, typename Stored, typename Indices>
HWY_INLINE void store_records(const Record& record, Stored* table, const Indices& indices) {
  static_assert(words_in<Record> % 4 == 0 && words_in<Record> * sizeof(float) <= sizeof(Stored));
  HWY_UNROLL(16)
  for (int word = 0; word < words_in<Record>; word += 4) {
    store_four({get_word(record, word), get_word(record, word + 1), get_word(record, word + 2),
                get_word(record, word + 3)},
               [&](int lane) { return reinterpret_cast<float*>(table + indices[lane]) + word; });
  }
}

/// Up to `Capacity` structs of single lanes, as one array for each word. A whole vector may be
/// read or written at any of them.
template <typename Record, int Capacity>
struct Columns {
  HWY_INLINE Record get(int first) const {
    Record record;
    HWY_UNROLL(32)
    for (int word = 0; word < words_in<Record>; ++word)
      set_word(record, word, load(&words[word][first]));
    return record;
  }

  HWY_INLINE void set(int first, const Record& record) {
    HWY_UNROLL(32)
    for (int word = 0; word < words_in<Record>; ++word)
      store(get_word(record, word), &words[word][first]);
  }

  /// Writes the selected lanes from `first` on, and spoils the rest of that vector.
  HWY_INLINE void pack(int first, const Record& record, const Selection& selection) {
    HWY_UNROLL(32)
    for (int word = 0; word < words_in<Record>; ++word)
      store(selection.packed(get_word(record, word)), &words[word][first]);
  }

  HWY_INLINE Record gather(const uint* places) const {
    Record record;
    HWY_UNROLL(32)
    for (int word = 0; word < words_in<Record>; ++word)
      set_word(record, word,
               HWY_NAMESPACE::gather([&](int lane) { return words[word][places[lane]]; }));
    return record;
  }

  HWY_INLINE void scatter(const uint* places, const Record& record) {
    for (int word = 0; word < words_in<Record>; ++word) {
      const auto values = each_lane(get_word(record, word));
      for (int lane = 0; lane < lanes; ++lane) words[word][places[lane]] = values[lane];
    }
  }

  alignas(vector_alignment) float words[words_in<Record>][Capacity + most_lanes];
};

/// A list of numbers that grows by the selected lanes of a vector.
template <typename Scalar, int Capacity>
struct List {
  HWY_INLINE Scalar& operator[](int index) { return values[index]; }
  HWY_INLINE Number<Scalar> get(int first) const { return load(&values[first]); }
  HWY_INLINE void pack(int first, Number<Scalar> value, const Selection& selection) {
    store(selection.packed(value), &values[first]);
  }

  /// Repeats the last of `count` values, so that all lanes of the last vector have work.
  HWY_INLINE void pad(int count) {
    if (count > 0) store(Number<Scalar>(values[count - 1]), &values[count]);
  }

  alignas(vector_alignment) Scalar values[Capacity + most_lanes];
};
