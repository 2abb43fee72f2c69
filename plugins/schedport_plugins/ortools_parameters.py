"""The fields of CP-SAT's `SatParameters` under which its proofs stay true.

The host does not load OR-Tools, so the names are read from the text of `--parameters` here.
"""

import re

# The search ends unfinished at a limit, and within a gap our program counts only the bound.
_LIMITS = """
    max_time_in_seconds max_deterministic_time max_number_of_conflicts max_memory_in_mb
    absolute_gap_limit relative_gap_limit stop_after_first_solution
"""
_LOGGING = "log_search_progress log_subsolver_statistics log_prefix log_to_stdout"
_WORKERS = """
    num_workers num_search_workers num_full_subsolvers subsolvers extra_subsolvers ignore_subsolvers
    filter_subsolvers subsolver_params name interleave_search interleave_batch_size
    share_objective_bounds share_level_zero_bounds share_binary_clauses share_glue_clauses
"""
_SEARCH = """
    random_seed randomize_search permute_variable_randomly search_branching preferred_variable_order
    initial_polarity use_phase_saving random_polarity_ratio random_branches_ratio use_erwa_heuristic
    restart_algorithms default_restart_algorithms restart_period clause_cleanup_period hint_conflict_limit
    optimize_with_core optimize_with_lb_tree_search use_objective_lb_search use_objective_shaving_search
    use_probing_search binary_search_num_conflicts use_new_integer_conflict_resolution
    use_lns use_rins_lns use_feasibility_pump use_feasibility_jump num_violation_ls diversify_lns_params
"""
# Not presolve_inclusion_work_limit or keep_symmetry_in_presolve, which would bring known faults back.
_PRESOLVE = """
    cp_model_presolve cp_model_probing_level cp_model_use_sat_presolve max_presolve_iterations symmetry_level
    keep_all_feasible_solutions_in_presolve use_sat_inprocessing boolean_encoding_level
"""
_PROPAGATION = """
    linearization_level cut_level max_num_cuts add_lp_constraints_lazily add_cg_cuts add_mir_cuts
    add_zero_half_cuts add_clique_cuts use_precedences_in_disjunctive_constraint
    use_strong_propagation_in_disjunctive use_dynamic_precedence_in_disjunctive
    use_dynamic_precedence_in_cumulative max_size_to_create_precedence_literals_in_disjunctive
    use_overload_checker_in_cumulative use_timetable_edge_finding_in_cumulative
    use_disjunctive_constraint_in_cumulative use_timetabling_in_no_overlap_2d
    use_energetic_reasoning_in_no_overlap_2d
"""
HARMLESS_FIELDS = frozenset(f"{_LIMITS} {_LOGGING} {_WORKERS} {_SEARCH} {_PRESOLVE} {_PROPAGATION}".split())

_STRING_OR_COMMENT = re.compile(r""" "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \#.* """, re.VERBOSE)
# In protobuf's text format, a field's name stands before a colon, or before a nested message or a list.
_FIELD = re.compile(r"([A-Za-z_]\w*)\s*[:{<\[]")


def are_harmless(parameters: str) -> bool:
    """Say whether every field that the text sets, at any depth, is on the list."""
    fields = _FIELD.findall(_STRING_OR_COMMENT.sub(" ", parameters))
    return HARMLESS_FIELDS.issuperset(fields)
