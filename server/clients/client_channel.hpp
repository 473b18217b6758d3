#pragma once

#include <string>

namespace burin::clients {

/// The server's end of a client's connection. Any thread may call it, and no call waits.
class ClientChannel {
 public:
  virtual ~ClientChannel() = default;
  virtual void send_text(std::string message) = 0;
  virtual void send_binary(std::string message) = 0;
  /// The inbox was full, and has room again.
  virtual void resume_reading() = 0;
  /// Ends the connection, once what has been sent has left.
  virtual void hang_up() = 0;
};

}  // namespace burin::clients
