// Gazebo's half of the relay: carries Gazebo topics to and from standard input and output.
//
// Usage: transport [from|to TOPIC TYPE]...
// Each line, either way, is a topic, a space, and a message as JSON.

#include <google/protobuf/util/json_util.h>

#include <functional>
#include <ignition/msgs/Factory.hh>
#include <ignition/transport/Node.hh>
#include <iostream>
#include <map>
#include <mutex>

using google::protobuf::Message;
namespace json = google::protobuf::util;
namespace transport = ignition::transport;

int main(int count, char **arguments) {
  std::mutex output;
  transport::Node node;
  std::map<std::string, std::pair<std::string, transport::Node::Publisher>> publishers;

  for (int i = 1; i + 2 < count; i += 3) {
    const std::string direction = arguments[i], topic = arguments[i + 1], type = arguments[i + 2];
    if (direction == "to") {
      publishers[topic] = {type, node.Advertise(topic, type)};
      continue;
    }
    std::function<void(const Message &)> print = [&output, topic, type](const Message &message) {
      // The real bridge, too, hears nothing on a topic of another type.
      if (message.GetTypeName() != type) return;
      std::string text;
      if (!json::MessageToJsonString(message, &text).ok()) return;
      const std::lock_guard lock(output);
      std::cout << topic << ' ' << text << std::endl;
    };
    if (!node.Subscribe(topic, print)) return 1;
  }

  std::cin.tie(nullptr);
  for (std::string topic, text; std::cin >> topic && std::getline(std::cin, text);) {
    auto &[type, publisher] = publishers.at(topic);
    const auto message = ignition::msgs::Factory::New(type);
    if (!message || !json::JsonStringToMessage(text, message.get()).ok()) return 1;
    publisher.Publish(*message);
  }
}
