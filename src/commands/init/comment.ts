// The step that keeps one comment on a GitHub pull request up to date.
import { indented } from './steps.js';

const SCRIPT = `BODY="$WORK/comment.md"
mkdir -p "$WORK"
# An earlier pass must not be left standing when this run has no summary, or has failed outside it.
if [ -f bootlens-report/summary.md ]; then cp bootlens-report/summary.md "$BODY"; else echo '<!-- bootlens -->' > "$BODY"; fi
if [ "$JOB_STATUS" != success ]; then sed -i '1a **The bootlens job failed.**\\n' "$BODY"; fi
printf '\\n[The run, with its report](%s)\\n' "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID" >> "$BODY"
ISSUES="$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/issues"
OWN='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith("<!-- bootlens -->"))) | .id'
IDS=$(gh api --paginate "$ISSUES/$PULL_REQUEST/comments" --jq "$OWN")
if [ -n "$IDS" ]; then
  gh api --silent --method PATCH "$ISSUES/comments/\${IDS%%[!0-9]*}" --field "body=@$BODY"
else
  gh api --silent --method POST "$ISSUES/$PULL_REQUEST/comments" --field "body=@$BODY"
fi`;

export const COMMENT_STEP = `# The token of a fork's pull request may not write. The job's summary has the same text.
- name: Comment
  if: \${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
  continue-on-error: true
  env:
    GH_TOKEN: \${{ github.token }}
    JOB_STATUS: \${{ job.status }}
    PULL_REQUEST: \${{ github.event.pull_request.number }}
  run: |
${indented(SCRIPT, 4)}`;
