<!-- Nav2 follows Cordon's waypoint on `goal_update`, until the goal is cancelled or cannot be reached.
     `cordon node` has this tree built in. To change it, name a copy in the parameter `behavior_tree`. -->
<root BTCPP_format="4" main_tree_to_execute="FollowWaypoint">
  <BehaviorTree ID="FollowWaypoint">
    <PipelineSequence>
      <RateController hz="4.0">
        <GoalUpdater input_goal="{goal}" output_goal="{waypoint}">
          <ComputePathToPose goal="{waypoint}" path="{path}" planner_id="GridBased" error_code_id="{compute_path_error_code}"/>
        </GoalUpdater>
      </RateController>
      <KeepRunningUntilFailure>
        <FollowPath path="{path}" controller_id="FollowPath" error_code_id="{follow_path_error_code}"/>
      </KeepRunningUntilFailure>
    </PipelineSequence>
  </BehaviorTree>
</root>
