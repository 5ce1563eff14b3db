"""The words of column titles, by what they say about a column."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


STANDARD_PAIRS = (("src", "dst"), ("source", "destination"), ("source", "target"), ("from", "to"))
"""Whole titles, in order of preference."""

PLAIN_SOURCES = _words("src source from start")
PLAIN_DESTINATIONS = _words("dst dest destination target to end")

SOURCES = PLAIN_SOURCES | _words(
    """origin orig org originator sender payer payor caller calling citing follower exporter
    remitter debtor departure dep pickup pu von origen origem origine"""
)
DESTINATIONS = PLAIN_DESTINATIONS | _words(
    """tgt trg resp receiver recipient beneficiary payee callee called cited followee followed
    following importer creditor arrival arr dropoff do nach destino"""
)
"""Any word for a source goes with any word for a destination."""

PARTNERS = tuple(
    (source, destination)
    for source, destination in (
        pair.split("/")
        for pair in """u/v i/j subject/object subj/obj head/tail parent/child ego/alter home/away
        winner/loser white/black buyer/seller lender/borrower debit/credit bait/prey pre/post
        row/col row/column saddr/daddr sip/dip client/server""".split()  # noqa: SIM905
    )
)
"""Words that go only with each other, source first."""

SIDES = _words("home away debit credit pre post white black dep arr departure arrival")
"""As a whole title, these stand over goals, amounts or minutes as often as over ids."""

NUMBERINGS = (
    ("1", "2", "3", "0"),
    ("0", "1", "2"),
    ("a", "b", "c"),
    ("x", "y", "z"),
    ("one", "two", "three"),
    ("first", "second", "third"),
    ("left", "right", "middle"),
)
"""The first two mark a pair, unless another one shows that the columns are merely numbered."""

ID_WORDS = _words("id ids idx index key uid uuid guid node nodes vertex no nr num number code")
NAME_WORDS = _words("name names label title")
PEOPLE = _words("user customer member person reviewer viewer reader student patient shopper")
THINGS = _words("item movie film product book song track artist game sku course business merchant")
ENTITIES = (
    PEOPLE
    | THINGS
    | _words(
        """account acct addr address wallet ip ipv host email phone friend contact author paper
        article patent page url domain airport station stop location protein gene drug entity word
        player team employee manager company neuron actor character neighbor neighbour candidate"""
    )
)
"""What a vertex often is."""

PARENTS = _words("parent manager boss supervisor reports referrer mother father reply")
"""What the one edge of a vertex in a tree leads to."""

GROUPS = _words(
    """country city state region county province continent market zone zip zipcode postcode bank
    branch port asn vlan subnet department dept class type kind category group community cluster
    gender sex lang language currency role status layer school level relation rel predicate
    protocol"""
)
"""What many vertices have in common. Such a column holds ids only if no finer one does."""

MEASURES = _words(
    """time timestamp ts date datetime day week month year hour minute epoch step since at duration
    weight weights w wt amount amt price cost fee balance total sum mean avg count counts cnt size
    qty quantity volume freq frequency score rating ratings stars votes rank age height length
    distance dist delay bytes packets pkts lat latitude lon lng longitude prob probability value
    seconds secs minutes hours days ms latency speed capacity seats passengers population salary
    goals views clicks elo km miles
    degree triangles trussness clustering neighbors jaccard overlap sorensen cosine adar allocation
    cycle shortcut"""
)
"""What is never an id. The last ones are columns of this package's own results."""

RESULT_ENDINGS = (("shared", "source"), ("shared", "target"))
"""Columns of `directed_triangles`, which would otherwise read as a source and a destination."""

RECORDS = _words(
    """row edge link record line entry txn tx trans transaction event trip ride order message msg
    flow call comment payment transfer invoice loan ticket review request session span log match
    interaction relationship connection"""
)
"""What a row is. A column named after it numbers the rows."""
