// Loads a world with SDFormat, as Gazebo does, and prints its models' names. Any complaint goes to standard error.

#include <iostream>
#include <sdf/sdf.hh>

int main(int, char **arguments) {
  sdf::Console::Instance()->SetQuiet(false);
  sdf::ParserConfig strict;
  strict.SetWarningsPolicy(sdf::EnforcementPolicy::ERR);
  strict.SetUnrecognizedElementsPolicy(sdf::EnforcementPolicy::ERR);
  sdf::Root root;
  const sdf::Errors errors = root.Load(arguments[1], strict);
  for (const sdf::Error &error : errors) std::cerr << error << '\n';
  if (!errors.empty() || root.WorldCount() != 1 || !sdf::checkJointParentChildLinkNames(&root)) return 1;

  const sdf::World &world = *root.WorldByIndex(0);
  for (uint64_t i = 0; i < world.ModelCount(); ++i) std::cout << world.ModelByIndex(i)->Name() << '\n';
}
