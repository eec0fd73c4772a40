# Both hooks look at the whole project on every commit. A change to one file, to the policy, or a
# deletion can make a leak in a file that the commit does not touch.
- id: flowlint
  name: flowlint
  description: Fails when information flows where the policy forbids it.
  entry: flowlint check
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

- id: flowlint-annotate
  name: flowlint annotate
  description: Records the label of each labelled module variable. It never raises one.
  entry: flowlint annotate
  language: python
  pass_filenames: false
  always_run: true
  stages: [pre-commit, manual]
  minimum_pre_commit_version: "3.2.0"
