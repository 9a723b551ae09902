"""The four verdicts, as scripts get them."""

VERDICTS = BELOW, UNCERTAIN, MEETS, UNJUDGED = "below", "uncertain", "meets", "unjudged"
