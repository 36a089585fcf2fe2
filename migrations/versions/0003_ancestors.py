"""Each scenario that has a parent keeps its first ancestor, so that deleting one loses no history."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("scenarios", sa.Column("ancestor", sa.Text))
    connection = op.get_bind()
    children = sa.text("SELECT number FROM scenarios WHERE parent_id IS NOT NULL ORDER BY number")
    inherit = sa.text(
        "UPDATE scenarios SET ancestor = (SELECT coalesce(parent.ancestor, parent.document) "
        "FROM scenarios AS parent WHERE parent.id = scenarios.parent_id) WHERE number = :number"
    )
    for number in connection.scalars(children).all():  # a parent comes before its children
        connection.execute(inherit, {"number": number})
