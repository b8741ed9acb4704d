require "set"

module Billing
  class Invoice < Base
    RATE = 0.2
    attr_reader :lines

    def initialize(lines, currency: "EUR", **options)
      super()
      @lines = lines
      @currency, @options = currency, options
    end

    def self.empty = new([])

    def total(discount)
      sum = lines.sum(&:price)
      sum -1 * discount /2 + tax(sum)
    end

    def label
      owner&.name&.upcase || 'No one' "'s"
    end

    def literals(id)
      [%w[a b], %i[c d], :e, :"f#{id}", /g#{id}/i, ?h, 0x10, 1_000.5, (1..), { id:, "i": 1, 2 => 3 }, `ls`]
    end

    def letter(name)
      deliver(<<~TEXT, <<-'RAW'.strip)
        Dear #{name},
          you owe #{total(0)}.
      TEXT
        #{as it is}
      RAW
    end

    def each_price
      return enum_for(:each_price) unless block_given?
      lines.each do
        yield it.price
      end
    end

    def pairs
      lines.each_with_index.map do
        [_2, _1]
      end
    end

    def year(date)
      /(?<year>\d+)/ =~ date ? year.to_i : nil
    end

    def add(...)
      lines << Line.new(...)
      self.count += 1
      totals[:all] ||= 0
    end

    def <=>(other)
      defined?(other.id) and not id.nil? and id <=> other.id
    end
  end
end

__END__
def not_code
